// State that is derived from the script and not carried over a reload: tables, and results that are worth keeping.
import type { Position } from '../compiler/diagnostic.ts';
import { host } from '../compiler/expressions.ts';
import type { ArrayStorage, Expression, Statement, Variable } from '../compiler/ir.ts';
import { Code } from '../script/code.ts';
import { widthOf } from './bounds.ts';
import { Scope } from './scope.ts';
import { type Term, varies } from './terms.ts';

/** A fixed sum of no more terms is left to the optimiser, which writes it out. */
const MAX_UNCACHED_TERMS = 16;

export class Housekeeping {
  /** These run first in each sample. */
  readonly statements: Statement[] = [];
  private readonly tables = new Map<readonly number[], ArrayStorage>();
  private restarts?: Variable;

  table(at: Position, name: string, numbers: readonly number[]): ArrayStorage {
    let array = this.tables.get(numbers);
    if (!array) {
      const { when, is, of } = new Code(at);
      array = { kind: 'array', type: 'real', name, at, size: numbers.length };
      this.statements.push(when(is(host(at, 't'), 'eq', 0), [{ kind: 'fill', at, array, values: numbers.map(of) }]));
      this.tables.set(numbers, array);
    }
    return array;
  }

  /** True when first reached, after a reload, and when a control that `term` depends on has moved since. */
  isStale(at: Position, term: Term, scope: Scope): Expression {
    const { variable, set, is, or, of } = new Code(at);
    const controls = [...term.free].flatMap((free): Expression[] => {
      if (free.kind === 'param') return [{ kind: 'param', type: 'real', at, index: free.index }];
      return free.kind === 'host' ? [host(at, free.name)] : [];
    });
    const watched = [of(this.restartCount(at)), ...controls].map((now) => ({ now, last: variable('last') }));
    const stale = scope.keep(or(...watched.map(({ now, last }) => is(now, 'ne', last))), 'stale');
    for (const { now, last } of watched) scope.statements.push(set(last, now));
    return stale;
  }

  /** Runs a loop that does not depend on time only when its result may have changed. */
  cached(term: Term, scope: Scope, emit: (scope: Scope) => Expression): Expression {
    const isShort =
      term.kind === 'sum' &&
      widthOf(term.operands[0].bounds, term.operands[1].bounds) <= MAX_UNCACHED_TERMS &&
      term.operands.every(({ kind }) => kind === 'number');
    if (varies(term) || isShort) return emit(scope);
    const { variable, set, when, of } = new Code(term.at);
    const stale = this.isStale(term.at, term, scope);
    const [inner, result] = [new Scope(scope), variable('result')];
    const value = emit(inner);
    scope.statements.push(when(stale, [...inner.statements, set(result, value)]));
    return of(result);
  }

  /** Counts the samples that did not follow the one before: the first, and the first after a reload. */
  private restartCount(at: Position): Variable {
    if (!this.restarts) {
      const { variable, set, add, increase, is, select } = new Code(at);
      const [t, lastTime] = [host(at, 't'), variable('lastTime')];
      this.restarts = variable('restarts');
      this.statements.push(increase(this.restarts, select(is(t, 'eq', add(lastTime, 1)), 0, 1)), set(lastTime, t));
    }
    return this.restarts;
  }
}
