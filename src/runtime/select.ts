import type { Observable } from 'rxjs';
import { expectFunction } from '../mistake.js';
import { expectModule } from '../module/check-module.js';
import type { Module } from '../module/module-types.js';
import { followState, guardedStream } from './node-streams.js';
import { sliceOf, type State } from './state.js';
import type { StoreNode } from './store-node.js';

type Selector = (state: unknown) => unknown;
type Equals = (previous: unknown, next: unknown) => boolean;

/** `select(selector, equals?)` and `select(module, selector?, equals?)`. */
export function select(node: StoreNode, ...given: unknown[]): Observable<unknown> {
  const bySlice = typeof given[0] !== 'function';
  if (process.env.NODE_ENV !== 'production' && bySlice) expectModule(given[0], 'select');
  const name = bySlice ? (given.shift() as Module).name : undefined;
  // The public overloads have typed what is left.
  const [selector = (slice: unknown) => slice, equals = Object.is] = given as [Selector?, Equals?];
  if (process.env.NODE_ENV !== 'production') expectFunction(selector, 'the selector');

  return guardedStream(node.onThrow, (subscriber) => {
    let last: [unknown] | undefined;
    const next = (state: State): void => {
      const input = name === undefined ? state : sliceOf(state, name);
      if (bySlice && input === undefined) return;
      const value = selector(input);
      if (last && equals(last[0], value)) return;
      last = [value];
      subscriber.next(value);
    };
    const complete = (): void => subscriber.complete();
    return followState(node, { next, complete }, name === undefined ? undefined : [name]);
  });
}
