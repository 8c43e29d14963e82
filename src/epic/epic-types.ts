import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { Observable, Observer } from 'rxjs';
import type { AllParameters, AlreadyTyped, Known } from '../base/type-tools.js';

/**
 * The platform's own `Observable`, described by its shape, since TypeScript's DOM types lack it.
 * `toArray` distinguishes it from other objects that have `subscribe`, and gives the type of its
 * values.
 */
export interface PlatformObservable<Value> {
  subscribe(observer: Observer<unknown>, options: { signal: AbortSignal }): void;
  toArray(): Promise<Value[]>;
}

/** An Observable of RxJS's, or of the platform's. */
export type AnyObservable<Value> = Observable<Value> | PlatformObservable<Value>;

/** An epic as the runtime calls it. */
export type AnyEpic = (action$: never, state$: never, dependencies: never) => unknown;

/** An inline epic, whose `state$` is typed with `State`, or an epic that was typed elsewhere. */
export type EpicFor<State, Dependencies = never> =
  | ((
      action$: Observable<Action>,
      state$: StateObservable<State>,
      dependencies: Dependencies,
    ) => AnyObservable<Action>)
  | AlreadyTyped<AnyObservable<Action>, Dependencies>;

/** The dependencies that satisfy every epic in the union `Epics`. */
export type DependenciesOfEpics<Epics> = AllParameters<
  Epics extends (action$: never, state$: never, dependencies: infer Needed) => unknown
    ? (dependencies: Known<Needed>) => void
    : never
>;
