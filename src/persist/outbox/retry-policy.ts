import { expectNoPromise, mistake } from '../../base/mistake.js';
import type { OutboxOptions } from './outbox-types.js';

/** A session may be renewed, and the others ask for a later try. */
const TEMPORARY_4XX = [401, 408, 425, 429];

function isTemporaryByDefault(error: unknown): boolean {
  const { status, response } = Object(error) as {
    status?: unknown;
    response?: { status?: unknown };
  };
  return ![status, response?.status].some(
    (code) =>
      typeof code === 'number' && code >= 400 && code < 500 && !TEMPORARY_4XX.includes(code),
  );
}

export function defaultDelay(tries: number): number {
  return Math.min(500 * 2 ** tries, 30_000);
}

/**
 * How long to wait after a failed try, or `undefined` if the failure is final. A mistake in the
 * app's own rules is reported, and mustn't cost the user a write.
 */
export function delayAfter(
  error: unknown,
  tries: number,
  { isTemporary = isTemporaryByDefault, retryDelay = defaultDelay }: OutboxOptions,
  report: (mistake: unknown) => void,
): number | undefined {
  try {
    if (!expectNoPromise(isTemporary(error, tries), 'isTemporary')) return undefined;
    const delay = retryDelay(tries);
    if (delay >= 0) return delay;
    throw mistake('retryDelay to return milliseconds', delay);
  } catch (thrown) {
    report(thrown);
    return defaultDelay(tries);
  }
}
