import { isPlainObject } from 'redux';
import type { DependenciesOfEpics, EpicFor } from '../epic/epic-types.js';
import { checkEpics, namedEpics, type EpicFields } from '../epic/named-epics.js';
import { expectFunction, expectFunctions, expectKnownFields, mistake } from '../mistake.js';
import type { AnyMiddleware, DispatchAddedBy, MiddlewareList } from '../module/module-types.js';
import type { Flatten, Known, Settled } from '../type-tools.js';
import type { ErrorReport } from './error-report.js';
import { broadcast, detach, join } from './join-members.js';
import { expectMember, forget, nodeOf, type MemberStore } from './member.js';
import { chainLinks, createLinks } from './middleware-chain.js';
import { actionField, reportFailure } from './report-failure.js';
import type { Composite, DependenciesOption } from './runtime-types.js';
import { startEpics } from './start-epics.js';
import type { State } from './state.js';
import { listen, storeInterface } from './store-interface.js';
import { StoreNode } from './store-node.js';
import { wakeIdleWaiters } from './work-in-flight.js';

type Members = Readonly<Record<string, MemberStore>>;

/** `{ key: memberState }` */
type MemberStates<Given extends Members> = Flatten<{
  -readonly [Key in keyof Given]: ReturnType<Given[Key]['getState']>;
}>;

type OptionsFor<State, Dependencies, Epics, Middlewares> = {
  /** One epic, named `composite`. */
  readonly epic?: EpicFor<State, Dependencies>;
  /** Named epics, each supervised alone. */
  readonly epics?: Epics & Readonly<Record<string, EpicFor<State>>>;
  /** Sees what is dispatched to the composite, and not what is dispatched to a member. */
  readonly middleware?: Middlewares;
  /** Gets the composite's own failures and those of its members. */
  readonly onError?: (report: ErrorReport) => void;
} & DependenciesOption<
  NoInfer<Known<Dependencies> & DependenciesOfEpics<Epics[keyof Epics]>>,
  unknown
>;

interface CompositeOptions extends EpicFields {
  readonly project?: (states: never) => unknown;
  readonly middleware?: readonly AnyMiddleware[];
  readonly dependencies?: unknown;
  readonly onError?: (report: ErrorReport) => void;
}

/**
 * Joins stores that live on their own. What is dispatched to the composite reaches each member
 * once, and its epics see the actions of all of them.
 *
 * @example
 * const app = composeRuntimes({ shop, rewards }, {
 *   epic: (action$) => action$.pipe(ofType(bought), map(() => pointEarned())),
 * });
 */
export function composeRuntimes<
  Given extends Members,
  Dependencies = unknown,
  Epics = unknown,
  Middlewares extends MiddlewareList<MemberStates<Given>> = MiddlewareList<MemberStates<Given>>,
>(
  members: Given,
  options?: OptionsFor<MemberStates<Given>, Dependencies, Epics, Middlewares> & {
    readonly project?: never;
  },
): Composite<MemberStates<Given>, DispatchAddedBy<Middlewares[number]>>;

/** With `project`, which shapes the composite's state. */
export function composeRuntimes<
  Given extends Members,
  State,
  Dependencies = unknown,
  Epics = unknown,
  Middlewares extends MiddlewareList<State> = MiddlewareList<State>,
>(
  members: Given,
  options: { readonly project: (states: MemberStates<Given>) => State } & OptionsFor<
    Settled<State>,
    Dependencies,
    Epics,
    Middlewares
  >,
): Composite<State, DispatchAddedBy<Middlewares[number]>>;

export function composeRuntimes(members: Members, options: CompositeOptions = {}): object {
  checkArguments(members, options);
  const entries = Object.entries(members);
  const epics = namedEpics('composite', options);
  const node = new StoreNode(options.onError);
  const getState = compositeState(node, entries, options.project);
  node.state = getState();

  const links = createLinks(node, options.middleware ?? [], getState);
  node.enter = chainLinks(links, (action) => broadcast(node, action, getState));

  let published = node.state;
  node.echo = (update) => {
    const state = getState();
    if (!update.action && state === published) return;
    published = state;
    node.enqueue({ ...update, state });
  };

  join(
    node,
    entries.map(([, store]) => nodeOf(store)),
  );
  node.lifetime.add(() => {
    getState();
    detach(node);
    for (const [, store] of entries) forget(store);
    wakeIdleWaiters(node);
  });

  const { lifetime } = node;
  const named = epics.map(([name, epic]) => ({ name: { epic: name }, epic, lifetime }));
  startEpics(node, named, options.dependencies, node.state);

  return {
    ...storeInterface(node, getState),
    subscribe: (listener: () => void) => listen(node, listener),
  };
}

/** Makes `getState`. It projects again only when a member's state has changed. */
function compositeState(
  node: StoreNode,
  members: readonly [string, MemberStore][],
  project: (states: never) => unknown = (states) => states,
): () => State {
  let seen: unknown[] | undefined;
  let state: unknown;

  return () => {
    // In the middle of a broadcast some members have reduced the action and some haven't.
    if (seen && (node.queue.afterBroadcast ?? !node.members.size)) return state as State;
    const previous = seen;
    const states = members.map(([, store]) => store.getState());
    if (previous?.every((each, index) => Object.is(each, states[index]))) return state as State;

    seen = states;
    try {
      state = project(
        Object.fromEntries(members.map(([key], index) => [key, states[index]])) as never,
      );
    } catch (error) {
      if (!previous) throw error;
      reportFailure(node, { error, phase: 'project', ...actionField(node.queue.current) });
    }
    return state as State;
  };
}

function checkArguments(members: Members, options: CompositeOptions): void {
  if (!isPlainObject(members)) {
    throw mistake('an object of members', members, 'Write composeRuntimes({ shop, rewards }).');
  }
  for (const [key, store] of Object.entries(members)) expectMember(store, key);
  checkEpics('composite', options);
  if (options.onError !== undefined) expectFunction(options.onError, 'onError');
  if ('project' in options) expectFunction(options.project, 'project');
  expectFunctions(options.middleware ?? [], 'the middleware');
  if (process.env.NODE_ENV !== 'production') {
    expectKnownFields(options, 'the options of composeRuntimes', [
      'project',
      'epic',
      'epics',
      'middleware',
      'dependencies',
      'onError',
    ]);
  }
}
