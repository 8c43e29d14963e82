// Beside other tabs, even a synchronous storage is written only in this tab's turn. An app that
// closes a persistence and opens the next, as a remount does, still has to read its own last changes.
import { within } from '../time-limit.js';
import type { RecordStorage } from '../storage/record-storage.js';

const waiting = new WeakMap<object, Set<Promise<unknown>>>();

/** Notes a save that was asked for at once, and has to wait for its turn. It must never reject. */
export function noteSave({ identity }: RecordStorage, saved: Promise<unknown>): void {
  const saves = waiting.get(identity) ?? new Set();
  waiting.set(identity, saves.add(saved));
  void saved.then(() => saves.delete(saved));
}

/** Resolves when this page's noted saves to a storage have ended, if there are any, or at `timeout`. */
export function earlierSaves(
  { identity }: RecordStorage,
  timeout: number,
): Promise<unknown> | undefined {
  const saves = waiting.get(identity);
  return saves?.size ? within(timeout, Promise.all(saves), () => []) : undefined;
}
