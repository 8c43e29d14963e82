import { Callbacks } from '../../kernel/callbacks.js';
import type { Kernel } from '../../kernel/kernel.js';
import { key } from '../../kernel/key.js';

/** A write in an outbox, from this tab or another. */
export interface QueuedWrite {
  /** The `id` of its job, in whichever tab. */
  readonly id: string;
  /** The name of the request. */
  readonly request: string;
  readonly input: unknown;
  /** Only the first that hasn't ended can be `sending`, from just before a try until that has ended. */
  readonly state: 'waiting' | 'sending' | 'sent' | 'dropped';
  /** Whether it may be reaching the server though it is waiting, since a try got no answer. */
  readonly isUnanswered?: boolean | undefined;
}

/** All that an outbox tells the queries of its runtime. */
export interface WriteList {
  /** The names of the requests that are queued. */
  requests: readonly string[];
  /** Oldest first. A write may be added to this very array, but any other change makes a new one. */
  writes: readonly QueuedWrite[];
  /** Told of each change. */
  readonly listeners: Callbacks<() => void>;
}

const WRITE_LIST = key<WriteList>('writeList');

export function writeListOf(kernel: Kernel): WriteList {
  return kernel.feature(WRITE_LIST, () => ({
    requests: [],
    writes: [],
    listeners: new Callbacks<() => void>(),
  }));
}
