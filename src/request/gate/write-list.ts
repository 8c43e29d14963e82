import { Callbacks } from '../../kernel/callbacks.js';
import type { Kernel } from '../../kernel/kernel.js';
import { key } from '../../kernel/key.js';

/** A write in an outbox, from this tab or another. */
export interface QueuedWrite {
  /** The `id` of the write's job, which is the same in every tab. */
  readonly id: string;
  /** The name of the request. */
  readonly request: string;
  readonly input: unknown;
  /**
   * Only the oldest write that hasn't ended can be `sending`, from just before a try to the try's
   * end.
   */
  readonly state: 'waiting' | 'sending' | 'sent' | 'dropped';
  /**
   * Whether a try got no answer, so that the write may be reaching the server even while `waiting`.
   */
  readonly isUnanswered?: boolean | undefined;
}

/** All that an outbox tells the queries of its runtime. */
export interface WriteList {
  /** The names of the requests that are queued. */
  requests: readonly string[];
  /**
   * The writes, oldest first. A new write may be pushed onto this array. Any other change replaces
   * it.
   */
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
