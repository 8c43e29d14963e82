import { isAction } from '../action/expect-action.js';
import { isPromiseLike } from '../base/value-kind.js';
import { Callbacks } from './callbacks.js';
import { actionField, printReport, printThrown, type ErrorReport } from './error-report.js';
import type { Hop } from './hop.js';
import { key } from './key.js';
import type { Queue } from './queue.js';
import { Router } from './router.js';

/** What reducers threw on a hop, each with its module. */
const THROWN = key<Map<unknown, string | undefined>>('thrown');

/** Where one store's failures go: to `onError` and `error$`, or else to the console. */
export class Reports {
  readonly errors = new Router<ErrorReport>(printThrown);
  /** A seam: each gets every report, and says whether it has shown it to the app. */
  readonly relays = new Callbacks<(report: ErrorReport) => boolean>();
  readonly #queue: Queue;
  readonly #onError: ((report: ErrorReport) => unknown) | undefined;

  constructor(queue: Queue, onError?: (report: ErrorReport) => unknown) {
    this.#queue = queue;
    this.#onError = onError;
  }

  send(report: ErrorReport): void {
    let shown = this.show(report);
    for (const relay of this.relays.all) shown = relay(report) || shown;
    if (!shown) printReport(report);
  }

  /** Gives a report to this store's own listeners, and says whether there were any. */
  show(report: ErrorReport): boolean {
    const heard = Boolean(this.#onError ?? this.errors.unrouted.size);
    const print = (error: unknown): void => {
      printReport(report);
      printThrown(error);
    };
    try {
      const answer = this.#onError?.call(undefined, report);
      if (isPromiseLike(answer)) answer.then(undefined, print);
    } catch (error) {
      print(error);
    }
    this.errors.emit(report);
    return heard;
  }

  /** Reports what an observer threw. */
  readonly onThrow = (error: unknown): void => {
    this.send({ error, phase: 'subscriber', ...actionField(this.#queue.current) });
  };

  /** Notes that an error, on its way up through the middleware, came from a reducer. */
  blameReducer(error: unknown, module: string | undefined): void {
    const hop = this.#queue.current;
    (hop?.note(THROWN) ?? hop?.addNote(THROWN, new Map()))?.set(error, module);
  }

  /** What a reducer threw on a hop, even if middleware has caught it. */
  reducerFailure(hop: Hop): { error: unknown } | undefined {
    const thrown = hop.note(THROWN);
    return thrown && { error: [...thrown.keys()][0] };
  }

  /** Reports what dispatching a hop threw, where no caller is there to catch it. */
  sendThrown(error: unknown, hop: Hop): void {
    const { action, emitter, parent } = hop;
    const thrown = hop.note(THROWN);
    const module = thrown?.get(error);
    const report: ErrorReport = !isAction(action)
      ? { error, phase: 'epic', ...emitter, ...actionField(parent) }
      : thrown?.has(error)
        ? { error, phase: 'reducer', ...emitter, ...(module && { module }), action }
        : { error, phase: 'middleware', ...emitter, action };
    // As a consequence of the hop, so that a loop through `onError` meets the guard too.
    this.#queue.atomically(() => this.send(report), hop);
  }
}
