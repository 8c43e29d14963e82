import type { Action } from 'redux';
import { typeOf, type ActionMatcher, type MatchedAction } from '../epic/action-type.js';
import { expectFunction, mistake } from '../mistake.js';

type Handler<State> = (state: State, action: Action) => State;

/** A Redux reducer that grows by `handleAction`, and is called only for the types that it handles. */
// An intersection: TypeScript checks calls that return a plain function last, too late for the
// epics beside this reducer to learn the type of its slice.
export type ChainedReducer<State> = ((state: State | undefined, action: Action) => State) &
  Chain<State>;

interface Chain<State> {
  /** The handlers by action type, as on a typesafe-actions reducer. */
  readonly handlers: Readonly<Record<string, Handler<State>>>;
  /** Returns a new reducer that also handles these actions. A later handler replaces an earlier. */
  handleAction<const Matcher extends ActionMatcher>(
    creatorOrCreators: Matcher | readonly Matcher[],
    handler: (state: State, action: MatchedAction<Matcher>) => State,
  ): ChainedReducer<State>;
}

/**
 * Starts a reducer from its initial state. It is typesafe-actions' chain, with exact types and no
 * global declaration.
 *
 * @example
 * const reducer = defineReducer(0).handleAction(added, (count, { payload }) => count + payload);
 */
export function defineReducer<State>(initialState: State): ChainedReducer<State> {
  if (process.env.NODE_ENV !== 'production' && initialState === undefined)
    throw mistake('an initial state', undefined, 'Use null for none.');
  return chain<State>(initialState, new Map());
}

// Not built on `createReducer`, whose lookup breaks on the types `hasOwnProperty` and `__proto__`.
function chain<State>(
  initialState: State,
  handlers: ReadonlyMap<string, Handler<State>>,
): ChainedReducer<State> {
  const reducer = (state: State = initialState, action: Action): State => {
    const handler = handlers.get(action.type);
    return handler ? handler(state, action) : state;
  };

  return Object.assign(reducer, {
    handlers: Object.fromEntries(handlers),
    handleAction(matchers: unknown, handler: unknown) {
      const next = new Map(handlers);
      for (const matcher of [matchers].flat()) {
        const type = typeOf(matcher, 'handleAction');
        if (process.env.NODE_ENV !== 'production')
          expectFunction(handler, `the handler of "${type}"`);
        // The table calls it only with the actions that its signature was checked against.
        next.set(type, handler as Handler<State>);
      }
      return chain(initialState, next);
    },
  });
}
