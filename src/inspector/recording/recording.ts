import { asyncScheduler } from 'rxjs';
import type { ErrorReport } from '../../index.js';
import {
  describeReport,
  inspect,
  type Inspection,
  type SeenAction,
  type SeenWork,
  type Survey,
} from '../../inner.js';
import { Take } from '../replay/take.js';
import { cutShort, errorText } from '../text/value-text.js';
import { Entry, TIME_TRAVEL, type Lane } from './entry.js';
import { FlightLog } from './flight-log.js';
import { History } from './history.js';
import { TimerWatch } from './timer-watch.js';

/** All that the inspector knows of an app. It needs no page, and the view only reads it. */
export class Recording {
  history = new History();
  readonly flights = new FlightLog();
  readonly timers = new TimerWatch();
  survey: Survey;
  /** What a copied test needs beside the history. */
  take: Take;
  /** The time of the last refresh. */
  now = 0;
  /** While it is paused, no actions are recorded. Requests and epics are still followed. */
  paused = false;
  readonly #inspection: Inspection;
  #skipping = false;
  #skipped = false;
  #changed = false;
  #summary = '';
  #lastId: number | undefined;
  #lastNoteId = 0;

  constructor(store: object) {
    const { flights } = this;
    const early: SeenWork[] = [];
    this.#inspection = inspect(store, {
      action: (seen) => this.#action(seen),
      failure: (report, name, during) => this.#failure(report, name, during),
      timeTravel: (name) => void this.#note(TIME_TRAVEL, { store: name }),
      changed: (name, slices) => this.#changedWithNoAction(name, slices),
      loaded: (module) => this.take.loaded(module, this.#tick()),
      promised: (identity) => this.take.promised(identity),
      began: (request, earlier) => {
        flights.begin(request, this.#tick(), earlier);
        if (earlier) early.push(request);
        else this.take.began(request);
      },
      ended: (identity, ending) => {
        flights.end(identity, ending, this.#tick(), this.#lastId);
        this.take.ended(identity, ending);
      },
    });
    this.survey = this.#inspection.survey();
    this.take = new Take(
      this.survey,
      asyncScheduler.now(),
      early.map((request) => ({ request, isPromised: undefined })),
    );
    this.refresh();
  }

  /** Whether actions are missing between the first and the last of the history. */
  get hasGaps(): boolean {
    return this.#skipped || this.history.thinned;
  }

  /** Whether actions have come since the last of the history, during a pause. */
  get isBehind(): boolean {
    return this.#skipping;
  }

  /** Asks the app for what it doesn't tell. Says whether there is anything new to show. */
  refresh(): boolean {
    this.survey = this.#inspection.survey();
    const { modules, epics, streams, queryEntries, writes, disposed } = this.survey;
    this.now = asyncScheduler.now();
    this.flights.setStreams(streams, this.now, (id) => this.history.entry(id)?.time);
    this.flights.setWrites(writes, this.now);
    const running = this.flights.running.length;
    const statuses = epics.map(({ status, restarts }) => [status, restarts]);
    // An entry goes stale by age, and is dropped, with no action.
    const entries = [queryEntries.length, queryEntries.filter(({ isStale }) => isStale).length];
    const summary = JSON.stringify([modules, statuses, running, entries, disposed]);
    // What is in flight shows how long it has taken so far.
    const changed = this.#changed || running > 0 || summary !== this.#summary;
    this.#changed = false;
    this.#summary = summary;
    return changed;
  }

  togglePause(): void {
    this.paused = !this.paused;
    // A test starts from the state at which actions began to be recorded.
    if (!this.paused && this.#lastId === undefined) this.#beginTake();
  }

  clear(): void {
    this.history = new History();
    this.flights.forgetEnded();
    this.#lastId = undefined;
    this.#skipping = this.#skipped = false;
    this.#beginTake();
  }

  stop(): void {
    this.#inspection.stop();
  }

  #beginTake(): void {
    this.take = new Take(this.#inspection.survey(), asyncScheduler.now(), this.take.unanswered);
  }

  /** Notes that something has happened, and gives the time on the clock of `trace$`. */
  #tick(): number {
    this.#changed = true;
    return asyncScheduler.now();
  }

  #action(seen: SeenAction): void {
    const { id, action, cause } = seen;
    if (this.paused) {
      this.#skipping = this.#lastId !== undefined;
      return;
    }
    let entry = this.history.entry(id);
    if (!entry) {
      this.history.add((entry = new Entry(id, this.#tick(), action.type, seen, cause)));
      this.history.entry(cause)?.answered();
      this.#lastId = id;
      this.#skipped ||= this.#skipping;
    }
    entry.seenIn(seen);
    this.take.acted(seen, entry.time, this.timers.ranUpTo);
  }

  /** A slice that comes or goes with its module gets no note, since the module's lane shows that. */
  #changedWithNoAction(store: string, slices: SeenAction['slices']): void {
    const time = this.#tick();
    if (this.paused) return;
    this.take.changed(store, slices);
    const kept = slices.filter(([, before, after]) => before !== undefined && after !== undefined);
    for (const slice of kept) {
      const [name] = slice;
      const label = `${name || 'The state'} changed with no action`;
      const entry = new Entry(--this.#lastNoteId, time, label, {
        store,
        module: name || undefined,
      });
      if (entry.changedIn(store, [slice])) this.history.add(entry);
    }
  }

  #failure(report: ErrorReport, store: string, during: number | undefined): void {
    if (this.paused) return;
    this.#changed = true;
    const label = report.action?.type ?? `${report.phase} failure`;
    const entry = this.history.entry(during) ?? this.#note(label, { store, module: report.module });
    entry?.failed({
      summary: cutShort(describeReport(report), 500),
      error: errorText(report.error),
    });
  }

  #note(label: string, lane: Lane): Entry | undefined {
    if (this.paused) return undefined;
    const entry = new Entry(--this.#lastNoteId, this.#tick(), label, lane);
    this.history.add(entry);
    return entry;
  }
}
