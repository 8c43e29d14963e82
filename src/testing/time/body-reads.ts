import type { Subscription } from 'rxjs';
import { afterRealTime } from './real-timers.js';
import { replaceProperty } from './replace-property.js';

const OWNERS = ['Blob', 'Request', 'Response'];
const METHODS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'];
/** A body may be a stream that virtual time feeds, so a read isn't waited for without end. */
const PATIENCE = 1000;

/**
 * A browser reads a Blob or a body in real time, even from memory. This notes such reads until
 * `undo` ends. The function that it returns waits for those in flight, and says if there were any.
 */
export function watchBodyReads(undo: Subscription): () => Promise<boolean> {
  const reads: Promise<unknown>[] = [];

  for (const owner of OWNERS) {
    const { prototype = {} } = Object(Reflect.get(globalThis, owner)) as { prototype?: object };
    for (const name of METHODS.filter((each) => each in prototype)) {
      const original = Reflect.get(prototype, name) as () => Promise<unknown>;
      const read = function (this: unknown): Promise<unknown> {
        const result = original.call(this);
        reads.push(result.catch(() => undefined));
        return result;
      };
      undo.add(replaceProperty(prototype, name, read));
    }
  }

  return async () => {
    if (!reads.length) return false;
    await new Promise<void>((resolve) => {
      const cancel = afterRealTime(PATIENCE, resolve);
      void Promise.all(reads.splice(0)).then(cancel).then(resolve);
    });
    return true;
  };
}
