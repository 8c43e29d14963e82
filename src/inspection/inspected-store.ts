import type { Action } from 'redux';
import { isEffect } from '../action/effect.js';
import { HEARD } from '../epic/epic-host.js';
import { EPICS } from '../epic/start-epics.js';
import type { Supervisor } from '../epic/supervisor.js';
import type { ErrorReport } from '../kernel/error-report.js';
import type { Hop } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Update } from '../kernel/observers.js';
import { changedSlices, sliceOf, type State } from '../kernel/state.js';
import { REGISTRY, registryOf } from '../request/request-registry.js';
import type { Job } from '../request/job/job.js';
import { workIn, type Work } from '../request/callers/work-in-flight.js';
import { LOADER, ROOT } from '../loader/module-loader.js';
import type {
  Inspector,
  SeenAction,
  SeenEnding,
  SeenEpic,
  SeenModule,
  SeenQueryEntry,
  SeenWork,
  SeenWrite,
  Survey,
} from './inspection-types.js';
import { MEMBERS } from '../composite/member.js';
import { queryEntriesIn } from './query-entries.js';
import { queuedWritesIn } from './queued-writes.js';

/** Where work went on: `cause` is the action that began it, and `at` the one under way, if any. */
interface Resumption {
  readonly cause?: number;
  readonly at?: SeenEnding['at'];
}

/** Listens to one store's kernel, and tells an inspector what happens there. It changes nothing. */
export class InspectedStore {
  readonly #kernel: Kernel;
  readonly #store: string;
  readonly #inspector: Inspector;
  readonly #undo: (() => void)[];
  #state: State;
  /** A reset changes the state just before its action is reduced. This is the state before that. */
  #beforeReset: readonly [Hop, State] | undefined;
  /** The hop that went to the reducers last, until they are known to have taken it. */
  #reducing: Hop | undefined;
  #lastResumed: Resumption = {};

  constructor(kernel: Kernel, store: string, inspector: Inspector) {
    this.#kernel = kernel;
    this.#store = store;
    this.#inspector = inspector;
    this.#state = kernel.state;
    this.#undo = [
      registryOf(kernel).monitors.add((event, job) => quietly(() => this.#monitor(event, job))),
      kernel.afterReduce.add((update) => quietly(() => this.#afterReduce(update))),
      kernel.beforeReduce.add((_action, hop) => {
        this.tellOfThrow();
        this.#reducing = hop;
        return true;
      }),
      kernel.reports.relays.add((report) => {
        quietly(() => this.#relay(report));
        // Not "shown", so that the console still gets a report that the app doesn't listen for.
        return false;
      }),
    ];
    const stopHearingLoads = kernel
      .feature(LOADER)
      ?.onLoad.add(({ name }) => quietly(() => inspector.loaded({ store, module: name })));
    if (stopHearingLoads) this.#undo.push(stopHearingLoads);
    for (const job of this.#jobs) inspector.began(this.#describe(job), true);
  }

  get modules(): SeenModule[] {
    return (this.#kernel.feature(LOADER)?.modules ?? [])
      .filter(({ name }) => name !== ROOT)
      .map(({ name }) => ({ store: this.#store, module: name }));
  }

  get epics(): SeenEpic[] {
    const withParts = (epic: Supervisor): SeenEpic[] => {
      const { name, status, restarts, lastFailure, parts } = epic;
      const seen = { store: this.#store, ...name, status, restarts, lastFailure };
      return [seen, ...[...parts].flatMap(withParts)];
    };
    return [...(this.#kernel.feature(EPICS) ?? [])].flatMap(withParts);
  }

  get streams(): SeenWork[] {
    const { all } = workIn(this.#kernel);
    return [...all].filter((work) => !isJob(work)).map((work) => this.#describe(work));
  }

  get queryEntries(): SeenQueryEntry[] {
    return queryEntriesIn(this.#kernel, this.#store);
  }

  get writes(): SeenWrite[] {
    return queuedWritesIn(this.#kernel, this.#store);
  }

  get states(): Survey['states'] {
    return this.#kernel.feature(MEMBERS) ? [] : [{ store: this.#store, state: this.#state }];
  }

  /** What a reducer throws at the caller of `dispatch` is in no report, so it is looked for here. */
  tellOfThrow(): void {
    const hop = this.#reducing;
    this.#reducing = undefined;
    const thrown = hop && this.#kernel.reports.reducerFailure(hop);
    if (!thrown) return;
    const report = { ...thrown, phase: 'reducer', action: hop.action as Action } as const;
    quietly(() => this.#inspector.failure(report, this.#store, nearestId(hop)));
  }

  stop(): void {
    for (const undo of this.#undo) undo();
    for (const job of this.#jobs) this.#inspector.ended(job);
  }

  get #jobs(): Work[] {
    return [...workIn(this.#kernel).all].filter(isJob);
  }

  #describe(work: Work): SeenWork {
    const { cause, emitter } = work;
    const action = cause.action as Action | undefined;
    const handlers = registryOf(this.#kernel).handlers.get(action?.type ?? '') ?? [];
    const mayRetry = [...handlers].some(({ spec }) => spec.retry && spec.retry.count !== 0);
    const seen = { identity: work, action, cause: cause.id || undefined, mayRetry };
    return { store: this.#store, ...emitter, ...seen };
  }

  #monitor(event: 'began' | 'promised' | 'ended', job: Job): void {
    if (event === 'began') this.#inspector.began(this.#describe(job), false);
    if (event === 'promised') this.#inspector.promised(job);
    if (event !== 'ended' || !job.outcome) return;
    // A request that has no action for this ending is over at once. Any other has just had one.
    const { current } = this.#kernel.queue;
    const { cause, at } = current && !current.destination ? resumption(current) : this.#lastResumed;
    this.#inspector.ended(job, { ...job.outcome, at: cause === job.cause.id ? at : undefined });
  }

  #relay(report: ErrorReport): void {
    const { queue, reports } = this.#kernel;
    const thrown = this.#reducing && reports.reducerFailure(this.#reducing);
    if (thrown && thrown.error === report.error) this.#reducing = undefined;
    this.#inspector.failure(report, this.#store, nearestId(queue.current));
  }

  #afterReduce({ state, action, hop, changed, replayed }: Update): void {
    const previous = this.#state;
    const reset = this.#beforeReset?.[0] === hop ? this.#beforeReset?.[1] : undefined;
    const isComposite = Boolean(this.#kernel.feature(MEMBERS));
    this.#state = state;
    // The action that was expected never came, so the change before it stands alone.
    if (this.#beforeReset && !reset) this.#tellOfChange(this.#beforeReset[1], previous);
    this.#beforeReset = undefined;
    if (!action || !hop) {
      if (isComposite) return;
      const isActionDue = hop?.destination && !hop.id && this.#kernel.feature(LOADER);
      if (replayed) {
        if (state !== previous) this.#inspector.timeTravel(this.#store);
      } else if (isActionDue) this.#beforeReset = [hop, reset ?? previous];
      else this.#tellOfChange(previous, state);
      return;
    }

    if (this.#reducing === hop) this.#reducing = undefined;
    if (hop.tracker && hop.parent) this.#lastResumed = resumption(hop.parent);
    const slices = isComposite
      ? []
      : slicesOf(reset ?? previous, state, reset ? undefined : changed);
    this.#inspector.action({
      store: this.#store,
      id: hop.id,
      cause: hop.parent?.id || undefined,
      action,
      effect: isEffect(action),
      emitter: hop.emitter,
      isSentHere: hop.destination === this.#kernel,
      isFromRequest: Boolean(hop.tracker),
      owner: this.#ownerOf(action, hop, slices[0]?.[0]),
      slices,
      ...this.#audienceOf(action),
    });
  }

  #tellOfChange(before: State, after: State): void {
    const slices = slicesOf(before, after);
    if (slices.length) this.#inspector.changed(this.#store, slices);
  }

  /** An action has no owner in the runtime. These are the signs of one, the best first. */
  #ownerOf({ type }: Action, hop: Hop, changed: string | undefined): SeenAction['owner'] {
    const loader = this.#kernel.feature(LOADER);
    const prefix = type.split('/', 1)[0] as string;
    const isKnown =
      loader &&
      (Object.hasOwn(Object(this.#state) as State, prefix) ||
        loader.modules.some(({ name }) => name === prefix));
    const [handler] = loader?.store.reducers.table.routes.get(type) ?? [];
    const [served] = this.#kernel.feature(REGISTRY)?.handlers.get(type) ?? [];
    const sentHere = hop.destination === this.#kernel;
    const signs = [
      isKnown ? prefix : undefined,
      handler?.name,
      changed || undefined,
      (served as Partial<Work> | undefined)?.emitter?.module,
      sentHere ? hop.emitter?.module : undefined,
    ];
    const best = signs.findIndex((module) => module !== undefined);
    return best < 0
      ? { module: undefined, evidence: sentHere ? 1 : 0 }
      : { module: signs[best], evidence: 1 + signs.length - best };
  }

  #audienceOf({ type }: Action): Pick<SeenAction, 'asked' | 'overheardBy'> {
    const kernel = this.#kernel;
    const { actions } = kernel.observers;
    const heard = kernel.feature(HEARD);
    const tables = [
      kernel.feature(LOADER)?.store.reducers.table.routes,
      kernel.feature(REGISTRY)?.handlers,
      actions.routes,
      heard?.routes,
    ];
    return {
      asked: tables.some((table) => table?.has(type)),
      overheardBy: actions.unrouted.size + (heard?.unrouted.size ?? 0),
    };
  }
}

/** Not `instanceof`, since the store may come from the package's other build. */
function isJob(work: Work): boolean {
  return 'outcome' in work;
}

function slicesOf(before: State, after: State, known?: readonly string[]): SeenAction['slices'] {
  if (Object.is(before, after)) return [];
  try {
    const names = known ?? changedSlices(before, after);
    if (names.length) {
      return names.map((name) => [name, sliceOf(before, name), sliceOf(after, name)]);
    }
  } catch {
    // A root reducer's state may be any value, such as null or an object whose getter throws.
  }
  return [['', before, after]];
}

function resumption(continued: Hop): Resumption {
  let hop: Hop | undefined = continued;
  while (hop && !hop.destination) hop = hop.parent;
  const { id: cause } = continued;
  const { type } = Object(hop?.action) as Partial<Action>;
  return hop && type && hop.id !== cause ? { cause, at: { id: hop.id, type } } : { cause };
}

/** The id of a hop's action or, if that never got through the reducers, of what caused it. */
function nearestId(hop: Hop | undefined): number | undefined {
  while (hop && !hop.id) hop = hop.parent;
  return hop?.id;
}

function quietly(tell: () => void): void {
  try {
    tell();
  } catch {
    // A gap in the inspector's record is better than a throw in the middle of the app's dispatch.
  }
}
