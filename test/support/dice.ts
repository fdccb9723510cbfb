/** Seeded choices for the program generators. */
export class Dice {
  private state: number;
  private names = 0;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x2545f491);
  }

  below(count: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) % count;
  }

  pick<Item>(items: Item[]): Item {
    return items[this.below(items.length)];
  }

  oneOf(...makers: ((() => string) | false)[]): string {
    return this.pick(makers.filter((maker) => maker !== false))();
  }

  several(least: number, most: number, make: (index: number) => string): string[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }

  fresh(prefix: string): string {
    return `${prefix}${++this.names}`;
  }

  fraction(): string {
    return (this.below(199) / 100 - 0.99).toFixed(2);
  }

  /** Cuts pieces out of a text, and puts debris or other pieces of it in their place. */
  damage(original: string, debris: string[]): string {
    let text = original;
    for (let edits = 1 + this.below(4); edits > 0; edits--) {
      const [at, from] = [this.below(text.length), this.below(text.length)];
      const inserted = this.pick(['', this.pick(debris), text.slice(from, from + this.below(40))]);
      text = text.slice(0, at) + inserted + text.slice(at + this.below(12));
    }
    return text;
  }
}
