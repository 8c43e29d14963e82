import { isPromiseLike } from '../inner.js';
import { describeValue } from '../base/mistake.js';
import type { PersistenceReport } from './persist-types.js';

export function reasonOf(error: unknown): string {
  const { message } = Object(error) as { message?: unknown };
  return typeof message === 'string' ? message : describeValue(error);
}

/** Tells the app what has gone wrong with one record. It never throws. */
export class Reports {
  constructor(
    private readonly key: string,
    private readonly slice: string,
    private readonly onError: ((report: PersistenceReport) => unknown) | undefined,
  ) {}

  /** The record couldn't be read or written. `outcome` says what follows from that. */
  failure(phase: PersistenceReport['phase'], cause: unknown, outcome: string): Error {
    const reason = reasonOf(cause).replace(/\.?$/, '.');
    return this.send(
      phase,
      new Error(`Couldn't ${phase} "${this.key}". ${reason} ${outcome}`, { cause }),
    );
  }

  /** Saving goes on, but something had to give way. */
  loss(message: string, cause?: unknown): Error {
    return this.send('write', new Error(`Saving "${this.key}": ${message}`, { cause }));
  }

  private send(phase: PersistenceReport['phase'], error: Error): Error {
    const { key, slice, onError } = this;
    const onErrorFailed = (thrown: unknown): void =>
      console.error('epic-runtime/persist: onError threw.', thrown, error);
    try {
      if (!onError) console.error('epic-runtime/persist:', error);
      const result = onError?.({ error, phase, key, slice });
      if (isPromiseLike(result)) result.then(undefined, onErrorFailed);
    } catch (thrown) {
      onErrorFailed(thrown);
    }
    return error;
  }
}
