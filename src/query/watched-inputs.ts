import type { Action } from 'redux';
import { Observable, type Subscription } from 'rxjs';
import { after } from '../base/delay.js';
import { mistake } from '../base/mistake.js';
import { hostOf, key, MEMBERS, valueAt } from '../inner.js';
import { CONNECT } from './connect-query.js';
import { inputOf } from './input-key.js';
import type { AnyQuery, InputOf } from './query-types.js';
import { registerQuery } from './run/query-registry.js';

/**
 * The inputs that were last emitted, by query name and then by key. The kernel keeps them, so that
 * a restarted epic gets the same objects.
 */
const GIVEN = key<Map<string, Map<string, unknown>>>('watchedInputs');

/**
 * Gives an epic the inputs of a query's watched entries. The Observable emits at once, and again
 * after each change, on a zero-delay timer. An input that stays watched is the same object each
 * time. `loadQuery` doesn't count as a watcher.
 *
 * @example
 * const epic = (action$) => watchedInputs(action$, chat).pipe(switchMap((rooms) => listenTo(rooms)));
 */
export function watchedInputs<Query extends AnyQuery>(
  action$: Observable<Action>,
  query: Query,
): Observable<InputOf<Query>[]> {
  const kernel = hostOf(action$)?.kernel;
  if (!kernel)
    throw mistake("an epic's own action$ in watchedInputs", action$, 'Pass it with no pipe.');
  if (kernel.feature(MEMBERS)) {
    throw new TypeError(
      'Expected an epic of a runtime, and not of a composite, in watchedInputs. Put it in the member that has the query.',
    );
  }
  if (!valueAt(query, CONNECT)) throw mistake('a query from defineQuery in watchedInputs', query);
  const { name } = query;

  return new Observable((subscriber) => {
    const registered = registerQuery(kernel, name);
    const given = kernel.feature(GIVEN, () => new Map<string, Map<string, unknown>>());
    let last: ReadonlyMap<string, unknown> | undefined;
    let timer: Subscription | undefined;

    function emit(): void {
      timer = undefined;
      const keys = [...registered.watches]
        .filter(([at, { count }]) => count > (registered.loads.get(at)?.size ?? 0))
        .map(([at]) => at);
      if (last?.size === keys.length && keys.every((at) => last?.has(at))) return;
      const known = given.get(name);
      const inputs = new Map(
        keys.map((at) => [at, last?.get(at) ?? known?.get(at) ?? inputOf(at)]),
      );
      given.set(name, (last = inputs));
      subscriber.next([...inputs.values()]);
    }

    // The timer makes one change, or none, of the unwatches and watches of a remount or a
    // navigation.
    for (const kind of ['watch', 'unwatch'])
      subscriber.add(registered.listen(`${name}/${kind}`, () => (timer ??= after(0, emit))));
    subscriber.add(() => timer?.unsubscribe());
    emit();
  });
}
