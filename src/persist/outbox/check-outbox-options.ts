import { expectArray, expectFunction, expectKnownFields, mistake } from '../../base/mistake.js';
import { SPEC, valueAt } from '../../inner.js';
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

  for (const request of requests) {
    const { epic, keepOnReset } = Object(request) as Partial<typeof request>;
    const spec = valueAt(epic, SPEC);
    if (!spec) throw mistake('each of requests to be from defineRequest', request);
    const refused = Object.entries({
      retry: spec.retry && spec.retry.count !== 0,
      // The request's own `cancel` is always among these.
      cancelOn: spec.cancelTypes.length > 1,
      keepOnReset,
      concurrency: spec.concurrency !== 'merge' && spec.concurrency !== 'concat',
    }).find(([, isSet]) => isSet);
    if (refused) {
      throw new TypeError(
        `Remove ${refused[0]} from "${spec.name}": an outbox sends each write in order, until it ends or a reset drops it.`,
      );
    }
  }
}
