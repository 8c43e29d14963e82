import type { Action } from 'redux';
import { typesOf, type ActionMatcher, type MatchedAction } from '../action/action-type.js';
import { expectFunction, mistake } from '../base/mistake.js';
import type { Settled } from '../base/type-tools.js';
import { isPlain } from '../base/value-kind.js';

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
  /** The same for type strings. Annotate the handler's action to read its fields. */
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- it admits the annotation
  handleType<const Type extends string, Handled extends Action = Action<Type>>(
    typeOrTypes: Type | readonly Type[],
    handler: (state: State, action: Handled) => State,
  ): ChainedReducer<State>;
}

/** Handlers by action type. Each may annotate its action. */
type HandlerTable<State> = Readonly<
  Record<string, { handle(state: State, action: Action): State }['handle']>
>;

/**
 * Starts a reducer from its initial state, and any handlers by type. It is typesafe-actions' chain,
 * with exact types and no global declaration.
 *
 * @example
 * const reducer = defineReducer(0).handleAction(added, (count, { payload }) => count + payload);
 */
export function defineReducer<State>(
  initialState: State,
  handlers: HandlerTable<Settled<State>> = {},
): ChainedReducer<State> {
  if (initialState === undefined)
    throw mistake('an initial state', undefined, 'Use null for none.');
  if (!isPlain(handlers)) throw mistake('an object of handlers by type', handlers);
  return chain<State>(initialState, withHandlers([], Object.entries(handlers)));
}

function withHandlers<State>(
  handlers: Iterable<readonly [string, Handler<State>]>,
  added: readonly (readonly [type: string, handler: unknown])[],
): Map<string, Handler<State>> {
  const all = new Map(handlers);
  for (const [type, handler] of added) {
    expectFunction(handler, `the handler of "${type}"`);
    // The table calls it only with the actions that its signature was checked against.
    all.set(type, handler as Handler<State>);
  }
  return all;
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

  function handleAction(matchers: unknown, handler: unknown): ChainedReducer<State> {
    const types = typesOf(Array.isArray(matchers) ? matchers : [matchers], 'handleAction');
    return chain(
      initialState,
      withHandlers(
        handlers,
        types.map((type) => [type, handler]),
      ),
    );
  }

  return Object.assign(reducer, {
    handlers: Object.fromEntries(handlers),
    handleAction,
    handleType: handleAction,
  });
}
