import { processWide } from '../../base/process-wide.js';

/**
 * The abort reasons that mean an interruption and not a cancel: the request's epic or its gate
 * stopped.
 */
export const interruptions = /* @__PURE__ */ processWide('interruptions', new WeakSet<object>());

/**
 * The reasons with which tries were aborted. When an aborted try was awaiting another request, that
 * request's `AbortError` has the try's reason as its `cause`.
 */
export const triesAborted = /* @__PURE__ */ processWide('triesAborted', new WeakSet<object>());
