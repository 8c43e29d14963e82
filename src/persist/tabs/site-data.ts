import type { Surroundings } from '../protocol/record-driver.js';
import type { RecordKeeper } from '../protocol/record-keeper.js';

/**
 * Notices that the site's data has been cleared. Clearing removes every trace of a sign-out that
 * this tab may have slept through, so the tab has to treat the clearing itself as a reset.
 */
export class SiteData {
  /** The `origin.id` of the marker when this tab last checked. A new marker gets a new id. */
  #origin: string | undefined;

  constructor(
    private readonly around: Surroundings,
    private readonly records: readonly RecordKeeper[],
  ) {}

  /**
   * Whether the marker and one of this tab's records have both gone since the last call. The `kept`
   * records don't count. The first call only learns the marker's origin.
   */
  async wasCleared(kept: readonly string[]): Promise<boolean> {
    const { marker, storage } = this.around;
    const known = this.#origin;
    if (!marker.isShared || (known && known === marker.current.origin?.id)) return false;
    const drivers = this.records.map(({ driver }) => driver);
    const texts = await Promise.all(
      drivers.map(async ({ state, context }) => {
        try {
          return known ? await storage.read(context.key) : state.seen?.text;
        } catch {
          // A record that can't be read is no proof that the user is still the same.
          return undefined;
        }
      }),
    );
    if (!marker.current.origin) {
      const missing = drivers.filter((_, at) => texts[at] === null).map(({ name }) => name);
      const id = `${Math.random()}`;
      await marker.amend({ id, defaults: { origin: { id, missing } } });
    }
    // Several checks may be under way, and only the first to end decides.
    if (known !== this.#origin) return false;
    const { origin } = marker.current;
    this.#origin = origin?.id;
    return drivers.some(({ name, state: { seen, hasNote } }, at) => {
      // The next user may have stored a record of their own since.
      const isGone = !texts[at] || (texts[at] !== seen?.text && origin?.missing.includes(name));
      return known && isGone && (seen?.text !== null || hasNote) && !kept.includes(name);
    });
  }
}
