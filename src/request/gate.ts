import { processWide } from '../base/process-wide.js';
import type { Job } from './job/job.js';
import type { RequestSpec } from './request-spec.js';

/** What stands between some requests and their work. An outbox is one. */
export interface Gate {
  /** Whether the request of this name goes through it. */
  isListed(request: string): boolean;
  /** Gets each of their jobs before its work starts. Starting it is up to the gate. */
  take(job: Job, spec: RequestSpec): void;
  /** The writes that it holds, oldest first, also those of other tabs. */
  readonly entries: readonly { readonly request: string; readonly input: unknown }[];
  /** Whether the first of them has failed, and waits for another try. */
  readonly isWaiting: boolean;
}

/** The reasons of aborts that nobody has asked for: the request's epic stopped, or its gate did. */
export const interruptions = /* @__PURE__ */ processWide('interruptions', new WeakSet<object>());
