import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { Observable } from 'rxjs';
import type { MergedTrait, RuntimeFor } from '../inner.js';
import type { Known } from '../base/type-tools.js';

/** The reducer as `createRuntime`'s types take it. Here `object` stands for none. */
export type GivenRoot<Root> = object extends Root ? unknown : Root;

/** The state that `createRuntime` gives these modules and this root reducer. Either may be missing. */
export type AppState<Modules, Root> = ReturnType<
  RuntimeFor<Modules, unknown, [], [], GivenRoot<Root>>['getState']
>;

/** What the modules' epics and the root epic ask for. */
export type AppDependencies<Modules, OfRootEpic> = MergedTrait<Modules, 'dependencies'> &
  Known<OfRootEpic>;

/** An epic that is typed for the app's own actions. It fits, since methods are compared loosely. */
type EpicFor<State, Dependencies> = {
  epic(
    action$: Observable<Action>,
    state$: StateObservable<State>,
    dependencies: Dependencies,
  ): unknown;
}['epic'];

/** One that has redux-observable's default state. See `AlreadyTyped` for the two signatures. */
interface StatelessEpic<Dependencies> {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars, @typescript-eslint/no-unnecessary-type-parameters -- see above
  <Unused>(action$: never, state$: StateObservable<void>, dependencies: Dependencies): unknown;
  (action$: never, state$: StateObservable<void>, dependencies: Dependencies): unknown;
}

type RootEpic<State, Dependencies> = EpicFor<State, Dependencies> | StatelessEpic<Dependencies>;

/** What an app under test is made of, as `createRuntime` takes it. */
export interface AppParts<Modules, Root, OfRootEpic> {
  readonly modules?: readonly Modules[];
  /** An existing app's root reducer, or a map of reducers. */
  readonly reducer?: Root;
  /** An existing app's root epic. */
  readonly epic?: RootEpic<NoInfer<AppState<Modules, Root>>, OfRootEpic>;
  /** Slices to start from. */
  readonly preloadedState?:
    NoInfer<Partial<AppState<Modules, Root>> & (object | Record<string, unknown>)> | undefined;
}
