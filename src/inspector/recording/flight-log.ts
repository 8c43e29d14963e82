import type { Action } from 'redux';
import type { SeenEnding, SeenWork, SeenWrite } from '../../inner.js';
import { errorText, nameText } from '../text/value-text.js';
import type { Lane } from './entry.js';
import { queuedWork } from './queued-work.js';

export const MOST_ENDED = 500;

/** A request, or a `tracked` stream while it runs. */
export interface Flight {
  readonly key: number;
  readonly action: Action | undefined;
  readonly lane: Lane;
  /** The ids of the action that started it, and of the last action before it was over. */
  readonly from: number | undefined;
  readonly to?: number | undefined;
  readonly began: number;
  /** Set when it began before `began`, which is then the time at which it was first seen. */
  readonly earlier: boolean;
  readonly ended?: number;
  readonly outcome: 'running' | 'waiting' | 'success' | 'failure' | 'aborted' | 'unknown';
  /** Why it failed or was aborted, or how the tries of a queued write have gone. */
  readonly reason?: string | undefined;
}

/** All that is in flight, and the requests that ended last. */
export class FlightLog {
  readonly #requests = new Map<SeenWork['identity'], Flight>();
  #streams = new Map<object, Flight>();
  /** The writes in an outbox, by their ids. */
  #writes = new Map<string | undefined, Flight>();
  readonly #ended: Flight[] = [];
  #lastKey = 0;

  get running(): Flight[] {
    const unqueued = [...this.#requests].filter(([{ id }]) => !this.#writes.has(id));
    return [
      ...this.#streams.values(),
      ...unqueued.map(([, flight]) => flight),
      ...this.#writes.values(),
    ];
  }

  /** The oldest first. */
  get ended(): readonly Flight[] {
    return this.#ended;
  }

  begin(request: SeenWork, time: number, earlier: boolean): void {
    this.#requests.set(request.identity, this.#describe(request, time, earlier));
  }

  /** `lastId` is that of the latest action, which is the request's own ending if it has one. */
  end(
    identity: SeenWork['identity'],
    ending: SeenEnding | undefined,
    time: number,
    lastId = 0,
  ): void {
    const flight = this.#requests.get(identity) ?? this.#writes.get(identity.id);
    if (!flight) return;
    this.#writes.delete(identity.id);
    this.#requests.delete(identity);
    this.#ended.push({
      ...flight,
      outcome: ending?.kind ?? 'unknown',
      ended: time,
      to: Math.max(lastId, ending?.at?.id ?? 0) || undefined,
      reason: ending && reasonOf(ending),
    });
    if (this.#ended.length > MOST_ENDED) this.#ended.shift();
  }

  /** Takes the streams that run now. `timeOf` gives the time of an action, if that is known. */
  setStreams(
    streams: readonly SeenWork[],
    now: number,
    timeOf: (id: number | undefined) => number | undefined,
  ): void {
    const describe = (stream: SeenWork): Flight => {
      const time = timeOf(stream.cause);
      return this.#describe(stream, time ?? now, time === undefined);
    };
    this.#streams = new Map(
      streams.map((each) => [each.identity, this.#streams.get(each.identity) ?? describe(each)]),
    );
  }

  /** Takes the writes that are queued now. One from another tab has no request in this one. */
  setWrites(writes: readonly SeenWrite[], now: number): void {
    const requests = new Map([...this.#requests].map(([{ id }, flight]) => [id, flight]));
    const describe = (write: SeenWrite): Flight => {
      const { id, isSending, tries, error } = write;
      return {
        ...(requests.get(id) ??
          this.#writes.get(id) ??
          this.#describe(queuedWork(write), now, true)),
        outcome: isSending ? 'running' : 'waiting',
        reason: tries
          ? `${tries} failed ${tries > 1 ? 'tries' : 'try'}. ${errorText(error)}`
          : undefined,
      };
    };
    this.#writes = new Map(writes.map((write) => [write.id, describe(write)]));
  }

  forgetEnded(): void {
    this.#ended.length = 0;
  }

  #describe({ action, store, module, cause }: SeenWork, began: number, earlier: boolean): Flight {
    const lane = { store, module };
    return { key: ++this.#lastKey, action, lane, from: cause, began, earlier, outcome: 'running' };
  }
}

function reasonOf({ kind, value, at }: SeenEnding): string | undefined {
  if (kind === 'success') return undefined;
  return errorText(value) + (kind === 'aborted' && at ? ` (at ${nameText(at.type)})` : '');
}
