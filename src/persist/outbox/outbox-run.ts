import type { Action } from 'redux';
import type { Subscriber } from 'rxjs';
import type { EpicHost, RequestAction } from '../../inner.js';
import type { QueueRecord } from '../outbox-seam.js';
import type { OutboxOptions } from './outbox-types.js';
import { linkTo } from './runtime-link.js';
import { Sender, type Opening } from './sender.js';

export const DISCARD = 'outbox/discard';
export const RETRY = 'outbox/retry';

/** What a persistence does with one run of its outbox's epic. */
export interface OutboxRun {
  /** Moves the queue into a record, behind the entries that are there. */
  readonly connect: (record?: QueueRecord) => void;
  /**
   * Leaves the stored entries to another tab or a later visit. With `isReset`, the entries are
   * dropped.
   */
  readonly disconnect: (isReset?: boolean) => Promise<void>;
  /** Another tab has changed the queue. */
  readonly follow: () => void;
}

/** Starts a sender, and tells it what happens in the app, in the page and in the persistence. */
export function runOutbox(
  options: OutboxOptions,
  host: EpicHost,
  output: Subscriber<Action>,
  opening: () => Opening | undefined,
): OutboxRun {
  output.add(host.onEnd(() => output.unsubscribe()));
  const sender = new Sender(options, host.kernel, linkTo(host, output), opening);
  const { queue, ownership } = sender;

  function retry(): void {
    const { id = '', tries } = queue.show()[0] ?? {};
    const write = queue.writes.get(id);
    if (write) write.endWait();
    else if (tries) queue.revise([id], { retryAfter: tries });
    sender.update();
  }

  function discard(id: string): void {
    queue.revise([id], { isDiscarded: true });
    sender.update();
  }

  /**
   * The page is closing, so the ended entries are removed now. Persistence rescues the removal
   * together with the changes that those endings made to the app's slices.
   */
  function leave(): void {
    queue.remove(queue.endedIds());
    ownership.handOver(queue.store);
  }

  output.add(
    host
      .route([RETRY, DISCARD])
      .subscribe(({ type, payload }: RequestAction) =>
        type === RETRY ? retry() : discard(payload as string),
      ),
  );
  // Node and React Native have no such events.
  const page = ((globalThis as { window?: object }).window ?? globalThis) as Partial<EventTarget>;
  for (const [type, listener] of Object.entries({ online: retry, pagehide: leave })) {
    page.addEventListener?.(type, listener);
    output.add(() => page.removeEventListener?.(type, listener));
  }

  return {
    follow: () => sender.follow(),
    connect(record) {
      queue.moveTo(record);
      sender.update();
    },
    async disconnect(isReset) {
      const [store, ended] = [queue.store, queue.endedIds()];
      if (!isReset) ownership.handOver(store);
      const letOthersKnow = ownership.resign();
      ownership.watch([]);
      queue.clear(isReset);
      if (!isReset) {
        sender.update();
        if (ended.length && (await store.record?.saveSlices())) {
          store.change({ type: 'remove', ids: ended });
        }
        await store.record?.save();
      }
      letOthersKnow();
    },
  };
}
