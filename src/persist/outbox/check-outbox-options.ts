import { expectArray, expectFunction, expectKnownFields, mistake } from '../../base/mistake.js';
import { expectQueueable } from '../../inner.js';
import type { OutboxOptions } from './outbox-types.js';

const FUNCTIONS = ['migrate', 'isTemporary', 'retryDelay'] as const;

/** Throws at the first mistake. */
export function checkOutboxOptions(given: unknown): void {
  const options = Object(given) as OutboxOptions;
  const { requests, version = 1 } = options;
  expectArray(requests, 'the requests of defineOutbox');
  expectKnownFields(options, 'defineOutbox', ['requests', 'version', ...FUNCTIONS]);
  if (!Number.isSafeInteger(version) || version < 0)
    throw mistake('version to be a whole number', version);
  for (const name of FUNCTIONS)
    if (options[name] !== undefined) expectFunction(options[name], name);
  requests.forEach(expectQueueable);
}
