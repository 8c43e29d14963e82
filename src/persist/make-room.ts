import type { RecordKeeper } from './protocol/record-keeper.js';
import { ANSWERS, answersIn } from './slice/answers.js';
import { changeAnswers } from './slice/cache-binding.js';

/** What makes room in a full storage, if any of these records is a query's, whose entries can be read again. */
export function roomMakerFor(
  records: readonly RecordKeeper[],
): ((atOnce: boolean) => Promise<boolean>) | undefined {
  const caches = records.filter(({ driver }) => driver.state.history.module === ANSWERS);
  return caches.length ? (atOnce) => makeRoom(caches, atOnce) : undefined;
}

/**
 * The storage is full, so the quarter of the cached entries that were watched longest ago leaves it.
 * Resolves with whether there were any. A page that is closing can't wait for a lock, so it acts `atOnce`.
 */
async function makeRoom(caches: readonly RecordKeeper[], atOnce: boolean): Promise<boolean> {
  // Another tab may have stored entries that this one hasn't seen. A look may have to write a closed
  // page's note, and making room for that would begin with another look.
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
