import { backOff } from '../../base/back-off.js';
import { expectNoPromise, mistake } from '../../base/mistake.js';
import type { OutboxOptions } from './outbox-types.js';

/** A session may be renewed, and the others ask for a later try. */
const TEMPORARY_4XX = [401, 408, 425, 429];
const LONGEST_RETRY_AFTER_MS = 300_000;

/** After so many failed tries a write is reported, and no longer taken to be reaching the server. */
export const STUCK_TRIES = 5;

/** Where fetch, axios and tRPC keep the answer's status and headers. */
interface HttpError {
  readonly status?: unknown;
  readonly headers?: { get?(name: string): unknown; 'retry-after'?: unknown };
  readonly response?: HttpError;
  readonly meta?: HttpError;
  readonly data?: { readonly httpStatus?: unknown };
}

/** The HTTP statuses that an error carries. Some clients give 0 when there was no answer. */
export function statusesOf(error: unknown): number[] {
  const { status, response, data } = Object(error) as HttpError;
  return [status, response?.status, data?.httpStatus].filter(
    (code): code is number => typeof code === 'number' && code > 0,
  );
}

/** The wait in milliseconds after `tries` failed tries in a row. */
export function defaultDelay(tries: number): number {
  return backOff(tries - 1);
}

function delayAskedFor(tries: number, error: unknown): number {
  const {
    meta,
    response = meta?.response,
    headers = response?.headers,
  } = Object(error) as HttpError;
  const asked = String(headers?.get?.('retry-after') ?? headers?.['retry-after']);
  // It is seconds, or else a date.
  const delay = isNaN(+asked) ? Date.parse(asked) - Date.now() : +asked * 1000;
  return Math.max(defaultDelay(tries), Math.min(delay || 0, LONGEST_RETRY_AFTER_MS));
}

/**
 * How long to wait after a failed try, or `undefined` if the failure is final. `mayBeRunning` says
 * that the server may have refused it only because an earlier try is still running. A mistake in the
 * app's own rules is reported, and mustn't cost the user a write.
 */
export function delayAfter(
  error: unknown,
  tries: number,
  mayBeRunning: boolean,
  { isTemporary, retryDelay = delayAskedFor }: OutboxOptions,
  report: (mistake: unknown) => void,
): number | undefined {
  const isRefusal = (code: number): boolean =>
    code >= 400 && code < 500 && !TEMPORARY_4XX.includes(code);
  try {
    const goesOn = isTemporary
      ? expectNoPromise(isTemporary(error, tries), 'isTemporary')
      : mayBeRunning || !statusesOf(error).some(isRefusal);
    if (!goesOn) return undefined;
    const delay = retryDelay(tries, error);
    if (delay >= 0) return delay;
    throw mistake('retryDelay to return milliseconds', delay);
  } catch (thrown) {
    report(thrown);
    return defaultDelay(tries);
  }
}
