import type { Observable } from 'rxjs';
import { Stream } from '../epic/streams.js';
import type { Kernel } from '../kernel/kernel.js';
import { sliceOf, type State } from '../kernel/state.js';
import { expectFunction, expectNoPromise } from '../base/mistake.js';
import { LOADER } from '../loader/module-loader.js';
import { expectModule } from '../module/check-module.js';
import { initialSlice } from '../module/initial-slice.js';
import type { Module } from '../module/module-types.js';
import { revived } from '../store/revive.js';
import { RESET } from '../reset/reset.js';

type Selector = (state: unknown) => unknown;
type Equals = (previous: unknown, next: unknown) => boolean;

/** `select(selector, equals?)` and `select(module, selector?, equals?)`. */
export function select(kernel: Kernel, ...given: unknown[]): Observable<unknown> {
  const bySlice = typeof given[0] !== 'function';
  if (bySlice) expectModule(given[0], 'select');
  const module = bySlice ? (given.shift() as Module) : undefined;
  const name = module?.name;
  // The public overloads have typed what is left.
  const [selector = (slice: unknown) => slice, equals = Object.is] = given as [Selector?, Equals?];
  expectFunction(selector, 'the selector');
  expectFunction(equals, 'equals');

  return new Stream(kernel.reports.onThrow, (subscriber) => {
    let last: [unknown] | undefined;
    const next = (state: State): void => {
      let input = name === undefined ? state : sliceOf(state, name);
      // Beside a root reducer, a slice waits for its module outside the state.
      if (input === undefined && module)
        input = kernel.feature(LOADER)?.store.reducers.app?.waiting(module.name);
      // A reset has discarded the slice, and the last user's value mustn't stay on show.
      if (input === undefined && last && module && kernel.feature(RESET)?.delivering)
        input = initialSlice(module);
      if (bySlice && input === undefined) return;
      if (module?.reducer) input = revived(input, () => initialSlice(module));
      const value = selector(input);
      if (last && expectNoPromise(equals(last[0], value), 'equals')) return;
      last = [value];
      subscriber.next(value);
    };
    const complete = (): void => subscriber.complete();
    return kernel.observers.followState(
      { next, complete },
      name === undefined ? undefined : [name],
    );
  });
}
