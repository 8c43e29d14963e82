import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc') as () => void;

/** How many of the targets are still reachable after a full collection. */
export async function survivors(references: WeakRef<object>[]) {
  // A WeakRef keeps its target until the end of the task that made it.
  await new Promise((resolve) => setTimeout(resolve));
  gc();
  return references.filter((reference) => reference.deref()).length;
}
