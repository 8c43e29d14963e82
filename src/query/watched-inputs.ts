import type { Action } from 'redux';
import { Observable, type Subscription } from 'rxjs';
import { after } from '../base/delay.js';
import { mistake } from '../base/mistake.js';
import { hostOf, key, MEMBERS, valueAt } from '../inner.js';
import { CONNECT } from './connect-query.js';
import { inputOf } from './input-key.js';
import type { AnyQuery, InputOf } from './query-types.js';
import { registerQuery } from './run/query-registry.js';

/** By a query's name, the inputs that were last given, by their keys. They outlast an epic's restart. */
const GIVEN = key<Map<string, Map<string, unknown>>>('watchedInputs');

/**
 * For an epic: the inputs whose entries are watched. It emits at once, and then a zero-delay timer
 * after they have changed. An input that stays is the same object. `loadQuery` doesn't count.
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

    // After a timer, so that a remount or a change of pages is one change, or none.
    for (const kind of ['watch', 'unwatch'])
      subscriber.add(registered.listen(`${name}/${kind}`, () => (timer ??= after(0, emit))));
    subscriber.add(() => timer?.unsubscribe());
    emit();
  });
}
