import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import { Observable } from 'rxjs';
import { expectFunction, expectKnownFields, expectPositive, mistake } from '../mistake.js';
import type { Settled } from '../type-tools.js';
import { requestTypeOf, type AsyncActions } from './async-actions.js';
import type { AsyncWork, OptionsParameter } from './async-epic-types.js';
import { serveRequests, type RequestService } from './serve-requests.js';

/**
 * Makes an epic that answers each `request` of a `createAsyncAction` group with `success` or
 * `failure`. The group's `cancel`, a newer request and the end of the epic all abort `signal`.
 *
 * @example
 * const epic = asyncEpic(search, (query, { signal }) => findBooks(query, signal), { retry: 2 });
 */
export function asyncEpic<
  Group extends AsyncActions,
  State = unknown,
  Dependencies = unknown,
  // Apart from `State`, so that annotating the context doesn't hide the module's view from `condition`.
  WorkState = State,
>(
  actions: Group,
  work: AsyncWork<Group, WorkState, Dependencies>,
  ...options: OptionsParameter<Group, State & Settled<WorkState>>
): (
  action$: Observable<Action>,
  state$: StateObservable<State>,
  dependencies: Settled<Dependencies>,
) => Observable<ReturnType<Group['success']> | ReturnType<Group['failure']>>;

export function asyncEpic(
  actions: AsyncActions,
  work: RequestService['work'],
  options: RequestService['options'] = {},
): (
  action$: Observable<Action>,
  state$: StateObservable<unknown>,
  dependencies: unknown,
) => Observable<Action> {
  const type = requestTypeOf(actions);
  if (process.env.NODE_ENV !== 'production') checkArguments(type, work, options);

  return (action$, state$, dependencies) =>
    new Observable((output) => {
      serveRequests({ type, actions, work, options, action$, state$, dependencies, output });
    });
}

function checkArguments(type: string, work: unknown, options: RequestService['options']): void {
  const {
    concurrency = 'switch',
    key,
    condition,
    mapError,
    timeout = Infinity,
    retry = 0,
  } = options;
  expectFunction(work, `the work for "${type}"`);
  expectPositive(timeout, 'timeout');
  for (const [name, option] of Object.entries({ key, condition, mapError })) {
    if (option !== undefined) expectFunction(option, name);
  }
  if (typeof retry !== 'object' && !(Number.isInteger(retry) || retry === Infinity)) {
    throw mistake('retry to be a count or a RetryConfig', retry);
  }
  expectKnownFields(options, 'the options of asyncEpic', [
    'concurrency',
    'key',
    'condition',
    'timeout',
    'retry',
    'mapError',
  ]);
  if (!['switch', 'merge', 'concat', 'exhaust'].includes(concurrency)) {
    throw mistake('concurrency to be switch, merge, concat or exhaust', concurrency);
  }
}
