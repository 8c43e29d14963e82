import { processWide } from '../../base/process-wide.js';

/** The reasons of aborts that nobody has asked for: the request's epic stopped, or its gate did. */
export const interruptions = /* @__PURE__ */ processWide('interruptions', new WeakSet<object>());

/** The reasons with which tries were aborted. A request that such a try awaited has it as its cause. */
export const triesAborted = /* @__PURE__ */ processWide('triesAborted', new WeakSet<object>());
