// Seeded, valid EIN programs for comparing one implementation with another.
//
// They never fault, and rounding errors die away in them: every real signal stays within ±1, moves no further than
// what it is made of, and shrinks a little each time it is stored. Branches, indexes and integers come only from
// exact arithmetic, so an approximated `sin` cannot flip one.
import { Dice } from './dice.ts';

const INTEGER_TYPES = [
  'int',
  'int',
  'int',
  'unsigned',
  'long',
  'unsigned long',
  'short',
  'unsigned char',
  'signed char',
];
const INTEGER_LITERALS = [
  '0',
  '1',
  '2',
  '3',
  '7',
  '60',
  '255',
  '1000',
  '40000',
  '0x7fffffff',
  '0xdeadbeef',
  '5u',
  '3L',
  '6364136223846793005',
  "'a'",
];
const ARRAY_SIZE = 4;

interface Scope {
  reals: string[];
  integers: string[];
  /** Integers that must not be assigned to. */
  counters: string[];
  realArrays: string[];
  integerArrays: string[];
  taps: number[];
  functions: string[];
  /** Statements that jump out of here. */
  jumps: string[];
}

class Generator extends Dice {
  element(scope: Scope, arrays: string[]): string {
    return `${this.pick(arrays)}[${this.integer(scope, 1)} & ${ARRAY_SIZE - 1}]`;
  }

  integer(scope: Scope, depth: number): string {
    if (depth === 0)
      return this.pick([...scope.integers, ...scope.counters, 't', '(int)note', this.pick(INTEGER_LITERALS)]);
    const inner = () => this.integer(scope, this.below(depth));
    return this.oneOf(
      inner,
      () => `(${inner()} ${this.pick(['+', '-', '*', '&', '|', '^'])} ${inner()})`,
      () => `(${inner()} ${this.pick(['+', '-', '*'])} ${inner()} ${this.pick(['+', '*', '^'])} ${inner()})`,
      () => `(${inner()} ${this.pick(['/', '%'])} ((${inner()} & 15) + 1))`,
      () => `(${inner()} ${this.pick(['<<', '>>'])} (${inner()} & 15))`,
      () => `(${this.pick(['-', '~', '!', `(${this.pick(INTEGER_TYPES)})`])}${inner()})`,
      () => `(${this.condition(scope, depth - 1)} ? ${inner()} : ${inner()})`,
      () => `(${this.condition(scope, depth - 1)})`,
      () => `(int)(note * ${this.fraction()} + (${inner()} & 1023) * 0.37)`,
      () => `${this.pick(scope.integerArrays)}[${inner()} & ${ARRAY_SIZE - 1}]`,
    );
  }

  condition(scope: Scope, depth: number): string {
    const inner = () => this.condition(scope, depth - 1);
    return this.oneOf(
      () => `note ${this.pick(['<', '>='])} ${40 + this.below(45)}`,
      () => `(t + (int)note) % ${2 + this.below(9)} ${this.pick(['==', '!=', '>'])} 1`,
      () => this.pick(['!t', 't == 0', `t < ${this.below(200)}`, 't > note', 'gate > 0', 'amount > 0.4']),
      () => `${this.integer(scope, depth)} ${this.pick(['<', '<=', '==', '!=', '>'])} ${this.integer(scope, depth)}`,
      depth > 0 && (() => `(${inner()} ${this.pick(['&&', '||'])} ${inner()})`),
    );
  }

  source(scope: Scope): string {
    return this.oneOf(
      () => this.pick([...scope.reals, 'y']),
      () => this.pick(scope.reals),
      () => this.pick([`(${this.fraction()})`, 'velocity', 'amount', '(note / 128)', 'noise()']),
      () => `sin(two_PI * ${this.pick(['phase', '2.01 * phase', `${50 + this.below(3000)} * t / sr`])})`,
      () => `exp(-t / (${20 + this.below(500)} + note))`,
      () => `((${this.integer(scope, 2)} & 255) / 256.)`,
      () => this.element(scope, scope.realArrays),
      scope.taps.length > 0 && (() => `S${this.pick(scope.taps)}`),
      scope.taps.length > 0 && (() => `delayed(${this.pick(scope.taps)}, note / 9 + (t % 16) * 0.125)`),
    );
  }

  real(scope: Scope, depth: number): string {
    if (depth === 0) return this.source(scope);
    const inner = () => this.real(scope, this.below(depth));
    return this.oneOf(
      inner,
      () => `(0.5 * (${inner()} ${this.pick(['+', '-', '*'])} ${inner()}))`,
      () => `${this.pick(['sin', 'cos', 'tanh', 'fabs', 'atan'])}(${inner()})`,
      () => `${this.pick(['fmin', 'fmax'])}(${inner()}, ${inner()})`,
      () => `sin(${inner()} + ${this.fraction()} * t)`,
      () =>
        this.pick([
          `exp(${inner()} - 1)`,
          `log(2 + ${inner()}) / 2`,
          `sqrt(2 + ${inner()}) / 2`,
          `1 / (2 + ${inner()})`,
        ]).replace(/.*/, '($&)'),
      () => `(${this.condition(scope, 1)} ? ${inner()} : ${inner()})`,
      scope.functions.length > 0 &&
        (() => `${this.pick(scope.functions)}(${inner()}, ${this.integer(scope, 1)}, ${this.pick(scope.realArrays)})`),
    );
  }

  assignment(scope: Scope): string {
    const integer = this.pick(scope.integers);
    const signal = () => `0.9 * ${this.real(scope, 2)}`;
    return this.oneOf(
      () => `${this.pick(scope.reals)} = ${signal()};`,
      () => `y = 0.45 * (y + ${this.real(scope, 3)});`,
      () => `${this.element(scope, scope.realArrays)} = ${signal()};`,
      () => `${integer} ${this.pick(['=', '+=', '-=', '*=', '^='])} ${this.integer(scope, 3)};`,
      () => `${this.element(scope, scope.integerArrays)} ${this.pick(['=', '+='])} ${this.integer(scope, 2)};`,
      () => `${this.pick(scope.integerArrays)}[${integer}++ & ${ARRAY_SIZE - 1}] = ${this.pick(INTEGER_LITERALS)};`,
      () => `if (${this.condition(scope, 0)} ${this.pick(['&&', '||'])} (--${integer} & 1)) y = -y;`,
      scope.taps.length > 0 && (() => `L${this.pick(scope.taps)} = 1 + (${this.integer(scope, 1)} & 15);`),
    );
  }

  block(scope: Scope, depth: number): string {
    const lines = this.several(1, 3, () => this.statement(scope, depth));
    return `{\n${lines.join('\n').replace(/^/gm, '  ')}\n}`;
  }

  loop(scope: Scope, depth: number): string {
    const counter = this.fresh('i');
    const count = this.pick(['2', '3', '(int)note % 4', `(${this.integer(scope, 1)} & 3)`]);
    const body = this.block(
      { ...scope, counters: [...scope.counters, counter], jumps: [...scope.jumps, 'break;', 'continue;'] },
      depth,
    );
    return this.pick([
      `for (int ${counter} = 0; ${counter} < ${count}; ${counter}++) ${body}`,
      `int ${counter} = ${count};\nwhile (${counter}-- > 0) ${body}`,
      `int ${counter} = 0;\ndo ${body} while (++${counter} < ${count});`,
    ]);
  }

  switch(scope: Scope, depth: number): string {
    const labels = ['case 0:', 'case 1: case 5:', 'case 3:'];
    labels.splice(this.below(5), 0, 'default:');
    const inside = { ...scope, jumps: [...scope.jumps, 'break;'] };
    const sections = labels.map((label) => `${label} ${this.block(inside, depth)}${this.below(3) ? ' break;' : ''}`);
    return `switch ((${this.integer(scope, 1)} + (int)note) & 7) {\n${sections.join('\n')}\n}`;
  }

  statement(scope: Scope, depth: number): string {
    if (depth === 0 || this.below(2)) {
      if (scope.jumps.length && !this.below(4)) return `if (${this.condition(scope, 1)}) ${this.pick(scope.jumps)}`;
      return this.assignment(scope);
    }
    const branch = () => `if (${this.condition(scope, 1)}) ${this.block(scope, depth - 1)}`;
    return this.oneOf(
      branch,
      () => `${this.several(1, 2, branch).join(' else ')} else ${this.block(scope, depth - 1)}`,
      () => this.loop(scope, depth - 1),
      () => this.switch(scope, 0),
    );
  }

  /** Declares variables of every kind into the scope. */
  declarations(scope: Scope): string[] {
    const declare = (type: string, list: string[], value: () => string, shape = ''): string => {
      const name = this.fresh(shape ? 'a' : 'v');
      const values = shape ? `{${this.several(1, ARRAY_SIZE, value).join(', ')}}` : value();
      list.push(name);
      return this.pick([
        `${type} ${name}${shape};`,
        `${type} ${name}${shape} = ${values};`,
        `static ${type} ${name}${shape} = ${values};`,
      ]);
    };
    const real = () => this.pick([this.fraction(), 'note / 128']);
    const integer = () => this.pick([...INTEGER_LITERALS, '(int)note']);
    return [
      ...this.several(1, 2, () => declare(this.pick(['float', 'double']), scope.reals, real)),
      ...this.several(1, 3, () => declare(this.pick(INTEGER_TYPES), scope.integers, integer)),
      declare('float', scope.realArrays, real, `[${ARRAY_SIZE}]`),
      declare(this.pick(INTEGER_TYPES), scope.integerArrays, integer, `[${ARRAY_SIZE}]`),
    ];
  }

  /** Statements, with each of the scope's taps somewhere among them. */
  body(scope: Scope, count: number, depth: number): string[] {
    const lines = this.several(2, count, () => this.statement(scope, depth));
    for (const number of scope.taps) {
      const guard = this.below(4) ? '' : `if (${this.condition(scope, 0)}) `;
      lines.splice(this.below(lines.length + 1), 0, `${guard}tap ${number} ${this.pick([1, 1, 2, 7, 33])}`);
    }
    return lines;
  }

  /** It sets none of the script's integers, so that the order of operands around a call cannot matter to them. */
  function(name: string, functions: string[]): string {
    const scope = { ...emptyScope(this.below(2)), reals: ['x'], integers: ['n'], functions, jumps: ['return x;'] };
    const lines = [
      ...this.declarations(scope),
      'y = x;',
      ...this.body(scope, 3, 1),
      `return 0.5 * (y + ${this.element(scope, ['table'])});`,
    ];
    return `float ${name}(float x, ${this.pick(INTEGER_TYPES)} n, float table[]) {\n${lines.join('\n').replace(/^/gm, '  ')}\n}`;
  }

  script(): string {
    const scope = emptyScope(this.below(4));
    const functions = this.several(0, 2, (index) => {
      const text = this.function(`unit${index}`, [...scope.functions]);
      scope.functions.push(`unit${index}`);
      return text;
    });
    const lines = ['#param amount 0 1 0.5', ...functions, ...this.declarations(scope), ...this.body(scope, 7, 2)];
    const heard = [
      ...scope.reals,
      ...scope.integers.map((name) => `(${name} % 97) / 97.`),
      `${scope.realArrays[0]}[t & 3]`,
      `(${scope.integerArrays[0]}[t & 3] % 89) / 89.`,
    ];
    const mix = `0.1 * (y + ${heard.join(' + ')})`;
    return `${lines.join('\n')}\n${this.below(5) ? `y = ${mix};` : `left = ${mix};\nright = y;`}\n`;
  }
}

function emptyScope(tapCount: number): Scope {
  const taps = Array.from({ length: tapCount }, (_, index) => index + 1);
  return { reals: [], integers: [], counters: [], realArrays: [], integerArrays: [], taps, functions: [], jumps: [] };
}

/** The program has one parameter, `amount`, and may be stereo. Its control flow depends on `note`. */
export function generateEin(seed: number): string {
  return new Generator(seed).script();
}
