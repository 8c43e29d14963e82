/**
 * The changes since `base`, shared by successive versions. `latest` is `base` with all changes
 * applied.
 */
interface Journal<Value> {
  readonly base: ReadonlyMap<string, Value>;
  readonly changes: (readonly [key: string, value: Value | undefined])[];
  readonly latest: Map<string, Value>;
}

const SPARE_CHANGES = 32;

/**
 * An immutable map. Making a new version from the newest version takes constant time. Copying a
 * table for each of 100,000 requests in flight would take minutes.
 */
export class VersionedMap<Value> {
  readonly size: number;
  readonly #journal: Journal<Value>;
  /** How many of the journal's changes this version has. */
  readonly #length: number;

  private constructor(journal: Journal<Value>) {
    this.#journal = journal;
    this.#length = journal.changes.length;
    this.size = journal.latest.size;
  }

  static of<Value>(entries: Iterable<readonly [string, Value]>): VersionedMap<Value> {
    const base = new Map(entries);
    return new VersionedMap({ base, changes: [], latest: new Map(base) });
  }

  /**
   * A new version, in which `change` has replaced the key's value. Returning `undefined` removes
   * the key.
   */
  with(key: string, change: (value: Value | undefined) => Value | undefined): VersionedMap<Value> {
    const goesOn = this.#isNewest() && this.#length <= this.size + SPARE_CHANGES;
    const journal = goesOn ? this.#journal : VersionedMap.of(this.entries()).#journal;
    const value = change(journal.latest.get(key));
    journal.changes.push([key, value]);
    apply(journal.latest, key, value);
    return new VersionedMap(journal);
  }

  /**
   * This version's entries. Read them at once: making the next version may change the returned map.
   */
  entries(): ReadonlyMap<string, Value> {
    const { base, changes, latest } = this.#journal;
    if (this.#isNewest()) return latest;
    const entries = new Map(base);
    for (const [key, value] of changes.slice(0, this.#length)) apply(entries, key, value);
    return entries;
  }

  #isNewest(): boolean {
    return this.#length === this.#journal.changes.length;
  }
}

function apply<Value>(entries: Map<string, Value>, key: string, value: Value | undefined): void {
  if (value === undefined) entries.delete(key);
  else entries.set(key, value);
}
