// Seeded, valid μ programs for comparing one implementation with another.
//
// Every function of time stays within ±1 and every recursion shrinks, so rounding errors die away. Conditions and
// the bounds of sums come only from exact arithmetic, so an approximated `sin` cannot flip one.
import { Dice } from './dice.ts';

class Generator extends Dice {
  private readonly lines: string[] = [];
  /** Functions of time that can be read at any whole time up to now. */
  private readonly signals: string[] = [];

  control(): string {
    return this.pick(['amount', 'velocity', 'modwheel', 'gate', '(note/127)', 'level', this.fraction()]);
  }

  /** A formula with a derivative everywhere. */
  smooth(x: string): string {
    const speed = (1 + this.below(30)) / 100;
    return this.oneOf(
      () => `sin(${speed}*${x} + ${this.control()})`,
      () => `cos(${speed}*${x})*${this.control()}`,
      () => `tanh(${speed}*${x} - 1)`,
      () => `1/(1 + (${speed}*${x})^2)`,
      () => `exp(-(${speed}*${x} - 2)^2)`,
    );
  }

  condition(n: string): string {
    return this.oneOf(
      () => `${n} < ${this.below(80)}`,
      () => `${this.below(3)} <= ${n} % ${4 + this.below(9)} < ${3 + this.below(3)}`,
      () => `(${n} + note) % ${2 + this.below(5)} = 1`,
      () => `note % 2 = 0 and ${n} > ${this.below(40)}`,
      () => `${n} >= note or |${n} - 20| < 5`,
    );
  }

  /** A whole number of samples, which may differ from key to key and from moment to moment. */
  delay(n: string): string {
    return this.oneOf(
      () => `${1 + this.below(3)}`,
      () => `${1 + this.below(40)}`,
      () => `(1 + note % ${2 + this.below(20)})`,
      () => `(1 + ${n} % ${2 + this.below(5)})`,
    );
  }

  signal(n: string, depth: number): string {
    const inner = () => this.signal(n, depth - 1);
    const deeper = depth > 0;
    const hasSignals = this.signals.length > 0;
    return this.oneOf(
      () => `(${this.smooth(n)})`,
      () => `sin(${2 * (1 + this.below(4))}*pi*phase(${n}))`,
      () => `((${n}*note) % 17/17)`,
      () => `noise(${n})`,
      hasSignals && (() => `${this.pick(this.signals)}(${n})`),
      hasSignals && (() => `${this.pick(this.signals)}(${n} - ${this.delay(n)})`),
      deeper && (() => `((${inner()} ${this.pick(['+', '-'])} ${inner()})/2)`),
      deeper && (() => `${inner()}*${this.oneOf(inner, () => this.control())}`),
      deeper && (() => `${this.pick(['min', 'max'])}(${inner()}, ${inner()})`),
      deeper && (() => this.pick([`|${inner()}|`, `(-${inner()})`, `tanh(${inner()})`])),
    );
  }

  clauses(): string {
    const choices = this.several(1, 3, () => `${this.signal('n', 1)} for ${this.condition('n')}`);
    return [...choices, `${this.signal('n', 1)} otherwise`].join('\n  | ');
  }

  recursion(name: string): string {
    const past = () => `${this.fraction()}*${name}(n - ${this.delay('n')})`;
    const start = this.pick(['0 for n < 0', `${this.fraction()} for n < 0`, `${this.control()} for n <= 0`]);
    return `${start}\n  | (${this.signal('n', 1)} + ${past()} + ${past()})/3 otherwise`;
  }

  /** A filter with a parameter of its own, used with two values of it. */
  filters(): string {
    const name = this.fresh('filter');
    const step = `(1 - a)*${this.signal('n', 1)} + a*${name}(a, n - 1)`;
    this.lines.push(`${name}(a, n) = 0 for n < 0\n  | ${step} otherwise`);
    return `(${name}(0.${this.below(10)}, n) - ${name}(0.9*amount, n - ${this.below(3)}))/2`;
  }

  sum(): string {
    const width = this.pick([2, 5, 12, 20, 33]);
    return this.oneOf(
      () => `SUM(i = n - ${width} to n)(${this.signal('i', 1)})/${width + 1}`,
      () => `SUM(k = 0 to ${width})(${this.signal('(n - k)', 0)}^2)/${width + 1}`,
      () => `SUM(i = n - note % ${width} to n - 1)(${this.signal('i', 0)})/${width}`,
      () => `SUM(k = 1 to 1 + note % ${width})(sin(2*pi*k*phase(n))/k)/5`,
      () => `tanh(SUM(i = 0 to n)(${this.signal('i', 0)})/50)`,
    );
  }

  calculus(): string {
    const name = this.fresh('curve');
    return this.oneOf(
      () => `sin(INT(${this.smooth('n')}) n/20)`,
      () => `DIFF(${this.smooth('n')}) n`,
      () => {
        this.lines.push(`${name}(x) = INT(${this.smooth('x')}) x`);
        return `${name}(note/127)*${this.signal('n', 0)}`;
      },
      () => {
        this.lines.push(`${name}(n) = ${this.recursion(name)}`);
        return `DIFF(${name}(n)) n/2`;
      },
    );
  }

  /** A recursion that is read at another pace. */
  replay(): string {
    const name = this.fresh('replayed');
    const step = `(${this.smooth('n')} + ${this.fraction()}*${name}(n - ${this.delay('n')}))/2`;
    this.lines.push(`${name}(n) = ${this.fraction()} for n < 0\n  | ${step} otherwise`);
    return `${name}(${this.pick(['n % 30', 'n % note', '2*n', 'floor(n/3)'])})`;
  }

  /** A recursion that counts down, and is no signal. */
  series(): string {
    const name = this.fresh('series');
    this.lines.push(`${name}(k, x) = x for k <= 0\n  | (sin(k*x) + ${name}(k - 1, x))/2 otherwise`);
    return `${name}(${this.pick(['3', 'note % 5'])}, ${this.signal('n', 0)})`;
  }

  script(): string {
    this.several(3, 6, () => {
      const name = this.fresh('f');
      const body = this.oneOf(
        () => this.signal('n', 2),
        () => this.clauses(),
        () => this.recursion(name),
        () => this.filters(),
        () => this.sum(),
        () => this.sum(),
        () => this.calculus(),
        () => this.series(),
        () => this.replay(),
      );
      this.lines.push(`${name}(n) = ${body}`);
      this.signals.push(name);
      return name;
    });
    const mix = `0.15*(${this.signals.map((name) => `${name}(t)`).join(' + ')})`;
    const isStereo = this.below(5) === 0;
    const outputs = isStereo ? [`l(t) = ${mix}`, `r(t) = ${this.signal('t', 1)}`] : [`o(t) = ${mix}`];
    const head = ['#param amount 0 1 0.5', `#output ${isStereo ? 'l, r' : 'o'}`, 'level = velocity*amount'];
    return `${[...head, ...this.lines, ...outputs].join('\n')}\n`;
  }
}

/** The program has one parameter, `amount`, and may be stereo. Its control flow depends on `note`. */
export function generateMu(seed: number): string {
  return new Generator(seed).script();
}
