import { Observable, type Subscriber } from 'rxjs';
import { after } from '../../base/delay.js';
import type { WorkContext } from '../../index.js';
import {
  interruptions,
  requestTypeOf,
  type AsyncActions,
  type Job,
  type RequestSpec,
} from '../../inner.js';
import type { RuntimeLink } from './runtime-link.js';
import type { StoredEntry } from './stored-queue.js';

/** What a write asks of the outbox. */
export interface WriteHost {
  /** A try has failed. Returns the wait until the next, or `undefined` if there is none. */
  failed(write: Write, error: unknown): number | undefined;
  /** Its state has changed. */
  update(): void;
  readonly runtime: RuntimeLink;
}

/** Whether an abort is nobody's wish to cancel: an epic has stopped, perhaps that of a caller. */
export function isInterruption(reason: unknown): boolean {
  const { name, cause } = Object(reason) as Partial<Error>;
  return interruptions.has(reason as object) || (name === 'AbortError' && isInterruption(cause));
}

/**
 * An entry that this tab sends, with the job that the request's epic has made for it.
 *
 *   due → sending → waiting → due, and from any of them → ended
 */
export class Write {
  entry: StoredEntry;
  isStored = false;
  readonly job: Job;
  readonly #spec: RequestSpec;
  readonly #host: WriteHost;
  #state: 'due' | 'sending' | 'waiting' = 'due';
  /** Between two tries: a value on it starts the next. */
  #nextTry: Subscriber<void> | undefined;
  /** A mistake in the work, which no further try would mend. */
  #mistake: Error | undefined;

  constructor(entry: StoredEntry, job: Job, spec: RequestSpec, host: WriteHost) {
    this.entry = entry;
    this.job = job;
    this.#spec = spec;
    this.#host = host;
    job.outlasts = isInterruption;
    host.runtime.setBusy(job, false);
  }

  get state(): 'due' | 'sending' | 'waiting' | 'ended' {
    return this.job.state === 'ended' ? 'ended' : this.#state;
  }

  endWait(): void {
    if (this.#state === 'waiting') this.#state = 'due';
  }

  /** Makes one try. */
  send(): void {
    this.#state = 'sending';
    this.#host.runtime.setBusy(this.job, true);
    if (this.#nextTry) this.#nextTry.next();
    else this.job.start({ ...this.#spec, work: this.#work, retry: { delay: this.#wait } });
  }

  readonly #work: RequestSpec['work'] = (input, context) => {
    const request = (actions: AsyncActions, ...rest: [never, never]): unknown => {
      const type = requestTypeOf(actions);
      if (!this.#host.runtime.isListed(type.replace(/\/request$/, '')))
        return context.request(actions, ...rest);
      // It would be queued behind this write, and each would wait for the other.
      this.#mistake = new Error(`"${this.#spec.name}" can't await "${type}" in the same outbox.`);
      throw this.#mistake;
    };
    return this.#spec.work(input, { ...context, id: this.entry.id, request } as WorkContext);
  };

  readonly #wait = (error: unknown): Observable<void> =>
    new Observable((nextTry) => {
      const delay = this.#mistake ? undefined : this.#host.failed(this, error);
      if (delay === undefined) throw error;
      this.#host.runtime.advise(this.#spec.name, error);
      this.#host.runtime.setBusy(this.job, false);
      this.#state = 'waiting';
      this.#nextTry = nextTry;
      nextTry.add(
        after(delay, () => {
          this.endWait();
          this.#host.update();
        }),
      );
      this.#host.update();
    });
}
