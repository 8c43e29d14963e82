import type { Emitter } from '../../kernel/hop.js';
import type { Kernel } from '../../kernel/kernel.js';
import { namedError } from '../../base/mistake.js';
import { createWithMeta, requestTypeOf, type AsyncActions } from '../async-actions.js';
import type { RequestOptions } from '../async-epic-types.js';
import { Caller, CALLER, type RequestLog } from './caller.js';
import { registryOf } from '../request-registry.js';
import { abortErrorOf } from './on-abort.js';

/** Dispatches a request, and settles with the ending of that very request. */
export function request(
  kernel: Kernel,
  actions: AsyncActions,
  payload?: unknown,
  { signal, meta }: RequestOptions = {},
  emitter?: Emitter,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const type = requestTypeOf(actions);
    if (signal?.aborted) throw abortErrorOf(signal, `"${type}"`);
    kernel.expectAlive();
    // The registry has to exist, since it tells the caller which actions come out of the
    // middleware.
    registryOf(kernel);
    const action = createWithMeta(actions.request, payload, meta);
    const caller = new Caller(action, signal, resolve, reject);
    const hop = kernel.hopFor(action, emitter);
    hop.addNote(CALLER, caller);

    // Atomic, so that no work starts before the caller waits for it.
    const logs = kernel.queue.atomically(() => {
      try {
        if (kernel.guard.admits(hop)) kernel.pass(hop);
      } catch (error) {
        caller.attach();
        // Middleware may throw after the reducers have had the request, which then has an ending.
        if (caller.taken) kernel.reports.sendThrown(error, hop);
        else caller.settle({ kind: 'failure', value: error });
        return [];
      }
      return caller.attach();
    });
    if (caller.taken) return;

    // A request that is sent during a delivery is still queued here, so wait a microtask before
    // giving up.
    void Promise.resolve().then(() => {
      if (!caller.taken) caller.settle({ kind: 'failure', value: notTaken(kernel, type, logs) });
    });
  });
}

function notTaken(kernel: Kernel, type: string, logs: readonly RequestLog[]): Error {
  if (kernel.disposed) return namedError('AbortError', `"${type}" was aborted by dispose.`);
  const reason = logs.flatMap(({ decisions }) => decisions).find((each) => each.reason)?.reason;
  if (reason) return namedError('AbortError', `"${type}" ${reason}.`);
  return new Error(
    `No asyncEpic took "${type}".` +
      (process.env.NODE_ENV !== 'production'
        ? ' Load the request, or the module that has its epic, and check that no middleware or operator holds it back.'
        : ''),
  );
}
