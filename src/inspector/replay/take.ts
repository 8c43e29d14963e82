import type { SeenAction, SeenEnding, SeenModule, SeenWork, Survey } from '../../inner.js';
import type { Row } from '../../query/slice/row.js';
import { queuedWork } from '../recording/queued-work.js';
import { changedRows, isQuerySlice, rowsOf } from '../text/query-rows.js';

/** A take stops growing at so many actions or requests, since the history holds no more. */
const MOST_KEPT = 5000;
/** An epic's action this soon after its module was loaded is one that it sends as it starts. */
const START_UP_MS = 50;

/** One request, and what its work came to. */
export interface Call {
  readonly request: SeenWork;
  /** Unknown for a request that began before the inspector was mounted. */
  isPromised: boolean | undefined;
  /** `id` is that of its `success` or `failure` action. */
  ending?: SeenEnding & { readonly id: number | undefined };
}

/** Where an action went, and what set it off. */
export interface Origin {
  readonly reached: Set<string>;
  sentIn?: string;
  /** The type of the page's event, such as a socket's `message`, that an epic made it from. */
  readonly event: string | undefined;
  readonly isStartUp: boolean;
  /** How far the page's timers had got when it came. */
  readonly timersRanUpTo: number;
}

/** What came into one store with no action, and which slices actions changed there. */
export class StoreLog {
  /** The first value of each slice that came with its module. */
  readonly slices = new Map<string, unknown>();
  /** By query and input, the data that came from storage. */
  readonly rows = new Map<string, Map<string, Row>>();
  /** The slices in which something was replaced with no action. */
  readonly replaced = new Set<string>();
  readonly changed = new Set<string>();
  readonly loaded = new Set<string>();
}

/** What a test needs of one recording, beside its actions: how the app stood, and what came from outside. */
export class Take {
  readonly origins = new Map<number, Origin>();
  /** The requests that were in flight or queued at the start. */
  readonly earlier: readonly Call[];
  readonly #calls = new Map<SeenWork['identity'], Call>();
  readonly #logs = new Map<string, StoreLog>();
  /** The modules that were loaded since the last dispatch, and when. */
  readonly #starting = new Map<string | undefined, { time: number; lastId: number }>();
  /** By module, the id of the last action that a request sent. It is the ending, once the request ends. */
  readonly #lastFromRequest = new Map<string | undefined, number>();
  #lastId = 0;
  #lastEvent: unknown;

  constructor(
    readonly start: Survey,
    readonly time: number,
    inFlight: readonly Call[],
  ) {
    const known = new Set(inFlight.map(({ request }) => request.identity.id));
    const queued = start.writes
      .filter(({ id }) => !known.has(id))
      .map((write): Call => ({ request: queuedWork(write), isPromised: undefined }));
    this.earlier = [...inFlight, ...queued];
    for (const call of this.earlier) this.#calls.set(call.request.identity, call);
  }

  get calls(): Call[] {
    return [...this.#calls.values()];
  }

  get unanswered(): Call[] {
    return this.calls.filter(({ ending }) => !ending);
  }

  logOf(store: string): StoreLog {
    const log = this.#logs.get(store) ?? new StoreLog();
    this.#logs.set(store, log);
    return log;
  }

  began(request: SeenWork): void {
    this.#calls.set(request.identity, { request, isPromised: false });
  }

  promised(identity: SeenWork['identity']): void {
    const call = this.#callOf(identity);
    if (call) call.isPromised = true;
  }

  ended(identity: SeenWork['identity'], ending: SeenEnding | undefined): void {
    const call = this.#callOf(identity);
    if (!call) return;
    // Each ending keeps its result alive, so a take that has outgrown the history keeps no more.
    const id =
      ending?.kind === 'aborted' ? undefined : this.#lastFromRequest.get(call.request.module);
    if (ending && Math.max(this.origins.size, this.#calls.size) < MOST_KEPT)
      call.ending = { ...ending, id };
    else this.#calls.delete(call.request.identity);
  }

  loaded({ store, module }: SeenModule, time: number): void {
    this.logOf(store).loaded.add(module);
    this.#starting.set(module, { time, lastId: this.#lastId });
  }

  acted(seen: SeenAction, time: number, timersRanUpTo: number): void {
    if (!this.origins.has(seen.id) && this.origins.size < MOST_KEPT) {
      this.origins.set(seen.id, { ...this.#originOf(seen, time), timersRanUpTo });
    }
    this.#lastId = seen.id;
    if (seen.isFromRequest) this.#lastFromRequest.set(seen.emitter?.module, seen.id);
    const origin = this.origins.get(seen.id);
    origin?.reached.add(seen.store);
    if (origin && seen.isSentHere) origin.sentIn = seen.store;
    for (const [name] of seen.slices) this.logOf(seen.store).changed.add(name);
  }

  changed(store: string, slices: SeenAction['slices']): void {
    const log = this.logOf(store);
    for (const [name, before, after] of slices) {
      if (isQuerySlice(after)) {
        const rows = log.rows.get(name) ?? new Map<string, Row>();
        log.rows.set(name, rows);
        const changes = isQuerySlice(before)
          ? changedRows(before, after)
          : rowsOf(after).map((row) => [row.key, undefined, row] as const);
        for (const [input, old, row] of changes) {
          if (!row?.hasData || row.patched || old?.patched) continue;
          if (!old?.hasData && rows.size < MOST_KEPT) rows.set(input, row);
          else if (old?.entry.data !== row.entry.data) log.replaced.add(name);
        }
      } else if (before === undefined) {
        log.slices.set(name, after);
      } else {
        log.replaced.add(name);
      }
    }
  }

  /** A write that was queued before the take has its id in common with its request, and no more. */
  #callOf(identity: SeenWork['identity']): Call | undefined {
    const { id } = identity;
    return (
      this.#calls.get(identity) ??
      this.earlier.find(({ request }) => id !== undefined && request.identity.id === id)
    );
  }

  #originOf(
    { cause, emitter, isFromRequest }: SeenAction,
    time: number,
  ): Omit<Origin, 'timersRanUpTo'> {
    // A browser sets `event` while it calls a listener, and not while it calls a timer. That tells a
    // socket's message from a debounce, though neither has a cause in the trace.
    const { event } = globalThis as { event?: { type?: unknown } };
    const isSetOff = cause === undefined || (event !== this.#lastEvent && !isFromRequest);
    this.#lastEvent = event;
    if (!emitter) this.#starting.clear();
    const load = this.#starting.get(emitter?.module);
    return {
      reached: new Set(),
      event: isSetOff && typeof event?.type === 'string' ? event.type : undefined,
      isStartUp: Boolean(load && time - load.time <= START_UP_MS && (cause ?? 0) <= load.lastId),
    };
  }
}
