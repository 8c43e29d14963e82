import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { Observable } from 'rxjs';
import type { AllParameters, AlreadyTyped, Known } from '../base/type-tools.js';

/** An epic as the runtime calls it. */
export type AnyEpic = (action$: never, state$: never, dependencies: never) => unknown;

/** An inline epic, which gets `State` as its view, or one that was typed elsewhere. */
export type EpicFor<State, Dependencies = never> =
  | ((
      action$: Observable<Action>,
      state$: StateObservable<State>,
      dependencies: Dependencies,
    ) => Observable<Action>)
  | AlreadyTyped<Observable<Action>, Dependencies>;

/** All that a union of epics asks for in its third parameter. */
export type DependenciesOfEpics<Epics> = AllParameters<
  Epics extends (action$: never, state$: never, dependencies: infer Needed) => unknown
    ? (dependencies: Known<Needed>) => void
    : never
>;
