import type { Kernel } from '../kernel/kernel.js';
import { writeListOf } from '../request/gate/write-list.js';
import type { SeenWrite } from './inspection-types.js';

type OutboxSlice = readonly Omit<SeenWrite, 'store' | 'isSending'>[];

/** The writes in a runtime's outbox, oldest first. */
export function queuedWritesIn(kernel: Kernel, store: string): SeenWrite[] {
  const { requests, writes } = writeListOf(kernel);
  // With no outbox running, a slice of this name is the app's own.
  if (!requests.length) return [];
  const sending = writes.find(({ state }) => state === 'sending')?.id;
  return ((kernel.state.outbox ?? []) as OutboxSlice).map(
    ({ id, request, input, tries, error }) => ({
      store,
      id,
      request,
      input,
      tries,
      error,
      isSending: id === sending,
    }),
  );
}
