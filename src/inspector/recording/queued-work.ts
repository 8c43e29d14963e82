import type { SeenWork, SeenWrite } from '../../inner.js';

/** Describes a queued write as a request, for a write whose own request the inspector hasn't seen. */
export function queuedWork(write: SeenWrite): SeenWork {
  const { store, request: module, input } = write;
  const action = { type: `${module}/request`, payload: input };
  return { identity: write, store, module, action, cause: undefined };
}
