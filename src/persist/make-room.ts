import type { RecordKeeper } from './protocol/record-keeper.js';
import { ANSWERS, answersIn } from './slice/answers.js';
import { changeAnswers } from './slice/cache-binding.js';

/**
 * Returns a function that makes room in a full storage, or `undefined` if no record is a query's.
 * Only a query's entries may be given up, since they can be read from the server again.
 */
export function roomMakerFor(
  records: readonly RecordKeeper[],
): ((atOnce: boolean) => Promise<boolean>) | undefined {
  const caches = records.filter(({ driver }) => driver.state.history.module === ANSWERS);
  return caches.length ? (atOnce) => makeRoom(caches, atOnce) : undefined;
}

/**
 * Removes from the storage the quarter of the cached entries that were watched longest ago.
 * Resolves with whether there were any entries. A page that is closing can't wait for a lock, so it
 * passes `atOnce`.
 */
async function makeRoom(caches: readonly RecordKeeper[], atOnce: boolean): Promise<boolean> {
  // Another tab may have stored entries that this tab hasn't seen, so the records are read first.
  // That turn may have to save a closed page's rescue note. It mustn't make room for the note, or
  // it would call this function again without end.
  await Promise.all(caches.map((cache) => cache.take('follow', atOnce ? 'atOnce' : 'read', false)));
  const all = caches
    .flatMap((cache) =>
      answersIn(cache.driver.state.history.value).map(({ key, watchedAt = 0 }) => ({
        cache,
        key,
        watchedAt,
      })),
    )
    .sort((a, b) => a.watchedAt - b.watchedAt);
  const oldest = all.slice(0, Math.ceil(all.length / 4));
  for (const cache of caches) {
    const gone = oldest.filter((each) => each.cache === cache).map(({ key }) => ({ key }));
    if (changeAnswers(cache.driver, { gone })) await cache.take('save', atOnce ? 'atOnce' : 'lock');
  }
  return all.length > 0;
}
