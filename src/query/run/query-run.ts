import type { Kernel } from '../../kernel/kernel.js';
import { sliceOf, type State } from '../../kernel/state.js';
import { PUT_SLICES } from '../../module/put-slices.js';
import { inputOf, keyOf } from '../input-key.js';
import { ENDINGS, RESUMED, type QueryAction, type QuerySpec } from '../query-spec.js';
import { now, ReadScheduler, type SchedulerHost } from './read-scheduler.js';
import { findItem, forEachChange, withItem } from '../slice/hash-tree.js';
import { detailsOf, patchFailures } from '../slice/optimistic-writes.js';
import type { QueryReducer } from '../slice/query-reducer.js';
import { EMPTY, openSlice, sliceWith, type Slice } from '../slice/query-slice.js';
import type { Row, Write } from '../slice/row.js';
import type { Usage, UsageTable } from './usage.js';

type Listener = (action: QueryAction) => void;

/** One run of a query's epic. It tells a scheduler what each action and each new slice means. */
export class QueryRun implements SchedulerHost {
  readonly spec: QuerySpec;
  readonly reducer: QueryReducer;
  readonly scheduler: ReadScheduler;
  readonly request: SchedulerHost['request'];
  /** By action type. They are called as soon as the reducers have had the action. */
  readonly listeners = new Map<string, Listener[]>();

  readonly #kernel: Kernel;
  readonly #usages: UsageTable;
  #slice = EMPTY;
  #stopped = false;

  constructor(
    kernel: Kernel,
    spec: QuerySpec,
    reducer: QueryReducer,
    usages: UsageTable,
    request: SchedulerHost['request'],
  ) {
    this.spec = spec;
    this.request = request;
    this.#kernel = kernel;
    this.reducer = reducer;
    this.#usages = usages;
    this.scheduler = new ReadScheduler(spec, usages, this);
    this.#listen();
    this.sliceReplaced();
  }

  stop(byReset: boolean): void {
    this.#stopped = true;
    this.scheduler.stop(byReset);
  }

  hear(action: QueryAction): void {
    const old = this.#slice;
    this.#slice = this.#currentSlice();
    const failure = this.#slice !== old && patchFailures.get(this.#slice);
    if (failure) this.#report(failure.error, action);
    for (const listener of this.listeners.get(action.type) ?? []) listener(action);
    this.#checkWrites();
  }

  /** The state has changed with no action. */
  sliceReplaced(): void {
    const old = this.#slice;
    this.#slice = this.#currentSlice();
    forEachChange(old.rows, this.#slice.rows, (key) => this.scheduler.rowReplaced(key));
    this.#checkWrites();
  }

  /** Gives the slice an ending that didn't reach it, because a reducer threw or middleware held it. */
  repair(ending: QueryAction): void {
    this.#put(this.reducer(this.#currentSlice(), ending) as Slice);
    if (!this.#stopped) this.hear(ending);
  }

  rowOf(key: string): Row | undefined {
    return findItem(this.#slice.rows, key);
  }

  drop(keys: readonly string[]): void {
    const { rows, writes } = this.#slice;
    const left = keys.reduce((tree, key) => withItem(tree, key, undefined), rows);
    this.#put(sliceWith(left, writes));
  }

  defer(task: () => void): void {
    const { queue, observers } = this.#kernel;
    queue.atomically(() => queue.deliver(() => this.#stopped || observers.call(task)));
  }

  #listen(): void {
    const { scheduler } = this;
    const { name, staleRules, writeRules } = this.spec;
    const on = (type: string, listener: Listener): unknown =>
      this.listeners.set(type, [...(this.listeners.get(type) ?? []), listener]);
    const usageOf = (input: unknown): Usage => this.#usages.of(keyOf(input, name), now());

    on(`${name}/request`, ({ payload }) => scheduler.readBegun(usageOf(payload)));
    on(`${name}/put`, ({ meta }) => scheduler.dataPut(usageOf(meta?.input)));
    on(`${name}/cancel`, (action) => {
      for (const usage of scheduler.named(action)) scheduler.cancelled(usage);
    });
    on(`${name}/refetch`, (action) => {
      for (const usage of scheduler.named(action)) scheduler.madeStale(usage);
    });
    for (const ending of ENDINGS) {
      on(`${name}/${ending}`, ({ meta }) => scheduler.readEnded(usageOf(meta?.input), ending));
      for (const { request, test } of writeRules) {
        on(`${request}/${ending}`, (action) => this.#makeStale(test, action.meta?.input, action));
      }
    }
    for (const { types, test } of staleRules) {
      for (const type of types) on(type, (action) => this.#makeStale(test, action, action));
    }
    // These change only the slice, which `hear` looks at.
    for (const { request } of writeRules) {
      for (const type of [`${request}/request`, RESUMED]) on(type, () => undefined);
    }
  }

  #makeStale(
    test: (given: never, input: unknown) => unknown,
    given: unknown,
    cause: QueryAction,
  ): void {
    let failure: { readonly error: unknown } | undefined;
    for (const usage of this.#usages.all.values()) {
      try {
        if (!test(given as never, inputOf(usage.key))) continue;
      } catch (error) {
        // A read too many does less harm than stale data.
        failure = { error };
      }
      this.scheduler.madeStale(usage);
    }
    if (failure) this.#report(failure.error, cause);
  }

  /** A write that isn't pending has no ending to come: it was lost, or the request isn't loaded. */
  #checkWrites(): void {
    const isAbandoned = ({ request }: Write): boolean =>
      (this.#sliceOf(request) as { status?: string } | undefined)?.status !== 'pending';
    if (!this.#slice.writes.some(isAbandoned)) return;
    // In a microtask no action is on its way any more.
    void Promise.resolve().then(() => {
      const write = this.#slice.writes.find(isAbandoned);
      if (!write || this.#stopped || this.#kernel.observers.replayed) return;
      const input = detailsOf(write).written;
      this.defer(() => this.repair({ type: `${write.request}/aborted`, meta: { input } }));
    });
  }

  #put(slice: Slice): void {
    // Noted first, so that the change isn't taken for one from outside.
    this.#slice = slice;
    this.#kernel.feature(PUT_SLICES)?.({ [this.spec.name]: slice });
  }

  #currentSlice(): Slice {
    return openSlice(this.#sliceOf(this.spec.name));
  }

  #sliceOf(name: string): unknown {
    return sliceOf(Object(this.#kernel.state) as State, name);
  }

  #report(error: unknown, action: QueryAction): void {
    const { reports } = this.#kernel;
    this.defer(() => reports.send({ error, phase: 'reducer', module: this.spec.name, action }));
  }
}
