import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { Observable } from 'rxjs';
import type { Known, Settled } from '../base/type-tools.js';
import type { AsyncActions } from './async-actions.js';
import type {
  AnswerOf,
  AsyncEpicOptions,
  AsyncWork,
  OptionsParameter,
  WorkContext,
} from './async-epic-types.js';
import { requestEpic } from './request-handler.js';
import { createSpec, type RequestSpec } from './request-spec.js';

/**
 * Makes an epic that answers each `request` of a `createAsyncAction` group with `success` or
 * `failure`. Use `asyncEpic` if you have the action creators already. `defineRequest` makes the
 * creators too.
 *
 * @example
 * const epic = asyncEpic(search, (query, { signal }) => findBooks(query, signal), { retry: 2 });
 */
export function asyncEpic<
  Group extends AsyncActions,
  State = unknown,
  Dependencies = unknown,
  // Separate from `State`, so that annotating the work's context doesn't hide the module's state
  // from `condition`.
  WorkState = State,
  // The dependencies of the place where the epic stands, such as a module from `withTypes`.
  Available = unknown,
>(
  actions: Group,
  work: AsyncWork<Group, WorkState, Dependencies & Known<Settled<Available>>>,
  ...options: OptionsParameter<Group, State & Settled<WorkState>>
): (
  action$: Observable<Action>,
  state$: StateObservable<State>,
  dependencies: Settled<Dependencies> & Known<Available>,
) => Observable<AnswerOf<Group>>;

export function asyncEpic(
  actions: AsyncActions,
  work: (payload: unknown, context: Required<WorkContext>) => unknown,
  options: AsyncEpicOptions = {},
): ReturnType<typeof requestEpic> {
  // The runtime's own context always has an `id`.
  return requestEpic(createSpec(actions, work as RequestSpec['work'], options));
}
