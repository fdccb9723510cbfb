// Makes a program say where a bad output began. Beside each real it keeps the statement that first spoilt it.
//   x = log(a);  y = 2 * x;   ->   the same, with  from_x = bad(x) ? (from_a || 1) : 0;  from_y = bad(y) ? (from_x || 2) : 0;
// It is too slow for playing, so a voice that has faulted is played again this way, away from the audio.
import type { Position } from '../diagnostic.ts';
import { compare, get, math, real, select, unary } from '../expressions.ts';
import type { ArrayStorage, Expression, Program, Ring, Statement, Variable } from '../ir.ts';
import { visitExpressions } from '../walk.ts';

export interface Traced {
  /** Has one more output: 0, or 1 more than an index into `origins`. */
  program: Program;
  origins: Position[];
}

/** With a finite `limit`, an output over it is bad, and the trail follows only the outputs' own writes. */
export function trace(program: Program, limit: number): Traced {
  const origins: Position[] = [];
  const shadows = new Map<object, Variable>();
  const isFollowed = (storage: Variable | ArrayStorage | Ring): boolean =>
    storage.type === 'real' &&
    (limit === Infinity || (storage.kind === 'variable' && program.outputs.includes(storage)));

  function shadowOf(storage: Variable | ArrayStorage | Ring): Variable {
    const shadow = shadows.get(storage) ?? { kind: 'variable', name: storage.name, type: 'real', at: storage.at };
    shadows.set(storage, shadow);
    return shadow;
  }

  const isBad = (at: Position, value: Expression): Expression =>
    unary(at, 'not', compare(at, 'le', math(at, 'abs', value), real(at, Math.min(limit, Number.MAX_VALUE))));

  function follow(storage: Variable | ArrayStorage | Ring, value: Expression, statement: Statement): Statement[] {
    const { at } = statement;
    // `held` is rightly infinite, and so is a copy of it.
    if (!isFollowed(storage) || value.kind === 'host') return [statement];
    const origin: Variable = { kind: 'variable', name: 'origin', type: 'real', at };
    const steps: Statement[] = [{ kind: 'set', at, variable: origin, value: real(at, origins.push(at)) }];
    visitExpressions(statement, (read) => {
      const source =
        read.kind === 'get' ? read.variable : 'array' in read ? read.array : 'ring' in read ? read.ring : null;
      if (!source || !isFollowed(source)) return;
      const earlier = get(at, shadowOf(source));
      const inherited = select(at, compare(at, 'ne', earlier, real(at, 0)), earlier, get(at, origin));
      steps.push({ kind: 'set', at, variable: origin, value: inherited });
    });
    const shadow = shadowOf(storage);
    const otherwise = storage.kind === 'variable' ? real(at, 0) : get(at, shadow);
    return [
      ...steps,
      { kind: 'set', at, variable: shadow, value: select(at, isBad(at, value), get(at, origin), otherwise) },
      statement,
    ];
  }

  function traced(statement: Statement): Statement[] {
    switch (statement.kind) {
      case 'set':
        return follow(statement.variable, statement.value, statement);
      case 'store':
        return follow(statement.array, statement.value, statement);
      case 'push':
        return follow(statement.ring, statement.value, statement);
      case 'if':
        return [
          {
            ...statement,
            whenTrue: statement.whenTrue.flatMap(traced),
            whenFalse: statement.whenFalse.flatMap(traced),
          },
        ];
      case 'block':
      case 'loop':
        return [{ ...statement, body: statement.body.flatMap(traced) }];
      default:
        return [statement];
    }
  }

  const { at } = program.info.outputs[0];
  const verdict: Variable = { kind: 'variable', name: 'verdict', type: 'real', at };
  const blame = program.outputs.map((output) => get(at, shadowOf(output))).reduce((a, b) => math(at, 'max', a, b));
  const body: Statement[] = [...program.body.flatMap(traced), { kind: 'set', at, variable: verdict, value: blame }];
  return { program: { ...program, body, outputs: [...program.outputs, verdict] }, origins };
}
