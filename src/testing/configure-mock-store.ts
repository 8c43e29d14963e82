import {
  applyMiddleware,
  legacy_createStore,
  type Action,
  type Middleware,
  type Store,
} from 'redux';
import { expectFunctions } from '../base/mistake.js';
import type { MiddlewareFor, UnknownAction } from '../inner.js';

/** A store that logs its actions and reduces none. */
export interface MockStore<State = unknown, Logged extends Action = UnknownAction> extends Store<
  State,
  Logged
> {
  /** The actions since the start, or since `clearActions`. */
  readonly getActions: () => Logged[];
  readonly clearActions: () => void;
}

/**
 * redux-mock-store's interface: makes stores with an action log and no reducer. The state is an
 * object, or a function of the actions so far.
 *
 * @example
 * const store = configureMockStore([thunk])({ todos: [] });
 * store.dispatch(addTodo('milk'));
 * store.getActions();
 */
export function configureMockStore<
  State = unknown,
  Logged extends Action = UnknownAction,
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- given by the caller
  DispatchExtensions = unknown,
>(
  middlewares?: readonly MiddlewareFor<State>[],
): (
  state?: State | ((actions: Logged[]) => State),
) => MockStore<State, Logged> & { dispatch: DispatchExtensions };

export function configureMockStore(
  middlewares: readonly unknown[] = [],
): (state?: unknown) => object {
  expectFunctions(middlewares, 'the middlewares');

  return (state = {}) => {
    let actions: Action[] = [];
    // A real store checks the actions and calls the subscribers. Its reducer only keeps the log.
    const store = legacy_createStore((started: boolean = false, action: Action) => {
      if (started) actions.push(action);
      return true;
    });
    const getState = (): unknown =>
      typeof state === 'function' ? (state as (actions: Action[]) => unknown)(actions) : state;
    const mock = {
      dispatch: store.dispatch,
      subscribe: store.subscribe.bind(store),
      getState,
      getActions: () => actions,
      clearActions: () => void (actions = []),
      replaceReducer() {
        throw new Error(
          'A mock store has no reducer to replace. Use createTestRuntime for real reducers.',
        );
      },
    };
    // `applyMiddleware` wants a store creator, and uses only `dispatch` and `getState` of its store.
    return applyMiddleware(...(middlewares as Middleware[]))(() => mock as never)(() => undefined);
  };
}
