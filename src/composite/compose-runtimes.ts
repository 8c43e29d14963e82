import type { DependenciesOfEpics, EpicFor } from '../epic/epic-types.js';
import { checkEpics, namedEpics, type EpicFields } from '../epic/named-epics.js';
import { startEpics, type EpicGroup } from '../epic/start-epics.js';
import { enableEpicAdvice } from '../checks/epic-advice.js';
import type { ErrorReport } from '../kernel/error-report.js';
import { Kernel } from '../kernel/kernel.js';
import { expectFunction, expectFunctions, expectKnownFields, mistake } from '../base/mistake.js';
import type { AnyMiddleware, DispatchAddedBy, MiddlewareList } from '../module/module-types.js';
import type { Composite, DependenciesOption } from '../runtime/runtime-types.js';
import { storeInterface } from '../runtime/store-interface.js';
import type { Flatten, Known, Settled } from '../base/type-tools.js';
import { isPlain } from '../base/value-kind.js';
import { CompositeStore } from './composite-store.js';
import { expectMember, type MemberStore } from './member.js';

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
  /** `false`, or `{ advice: false }`, turns off the advice on its own epics. */
  readonly checks?: CompositeOptions['checks'];
} & DependenciesOption<
  NoInfer<Known<Dependencies> & DependenciesOfEpics<Epics[keyof Epics]>>,
  unknown
>;

interface CompositeOptions extends EpicFields {
  readonly project?: (states: never) => unknown;
  readonly middleware?: readonly AnyMiddleware[];
  readonly dependencies?: unknown;
  readonly checks?: boolean | { readonly advice?: boolean };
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
  const { checks = true } = options;
  const kernel = new Kernel(options.onError);
  if (
    process.env.NODE_ENV !== 'production' &&
    (checks === true || (checks && checks.advice !== false))
  ) {
    enableEpicAdvice(kernel);
  }
  const store = new CompositeStore(kernel, Object.entries(members), options.project);
  kernel.middleware.link(kernel.middleware.createLinks(options.middleware ?? [], store.getState));
  store.join();
  const group: EpicGroup = {
    epics: namedEpics('composite', options),
    onStart: (stop) => kernel.disposers.add(() => stop('release')),
  };
  startEpics(kernel, [group], options.dependencies);

  return { ...storeInterface(kernel, store.getState, store.kernels), subscribe: store.subscribe };
}

function checkArguments(members: Members, options: CompositeOptions): void {
  if (!isPlain(members)) {
    throw mistake('an object of members', members, 'Write composeRuntimes({ shop, rewards }).');
  }
  for (const [key, store] of Object.entries(members)) expectMember(store, key);
  checkEpics('composite', options);
  if (options.onError !== undefined) expectFunction(options.onError, 'onError');
  if ('project' in options) expectFunction(options.project, 'project');
  expectFunctions(options.middleware ?? [], 'the middleware');
  expectKnownFields(options, 'the options of composeRuntimes', [
    'project',
    'epic',
    'epics',
    'middleware',
    'dependencies',
    'onError',
    'checks',
  ]);
}
