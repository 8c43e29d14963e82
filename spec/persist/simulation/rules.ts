// What has happened in a schedule, and what must be true of it. Moments are numbered in order.

export interface SignOut {
  readonly tab: number;
  readonly at: number;
  /** Whether its note had room, so that it counts even if its tab crashes. */
  isNoted?: boolean;
  /** When a flush after it resolved. */
  flushedAt?: number;
  /** That, or when its tab ended. A tab that checks after this knows of it, if it counts at all. */
  settledAt?: number;
}

export interface Item {
  readonly text: string;
  readonly slice: string;
  readonly tab: number;
  readonly at: number;
  /** When its tab last began a check of the marker that it has finished. */
  readonly checkedAt: number;
  isFlushed?: boolean;
}

/** The slice that a reset keeps. */
export const KEPT = 'theme';

export class Rules {
  readonly items = new Map<string, Item>();
  readonly signOuts: SignOut[] = [];
  #moment = 0;

  now(): number {
    return ++this.#moment;
  }

  /** Throws if a text has an item from before a sign-out for which `counts` is true. */
  expectNothingOld(where: string, text: string, counts: (signOut: SignOut) => boolean): void {
    for (const signOut of this.signOuts.filter(counts)) {
      const old = this.#itemsIn(text).find((item) => this.#isBefore(item, signOut));
      if (old) throw new Error(`Leaked: ${where} has ${old.text}, from before a sign-out.`);
    }
  }

  expectEachOnce(where: string, text: string): void {
    const items = this.#itemsIn(text);
    const twice = items.find((item, index) => items.indexOf(item) !== index);
    if (twice) throw new Error(`Doubled: ${where} has ${twice.text} twice.`);
  }

  /** Throws unless the text has each flushed item that no sign-out may have taken. Returns how many. */
  expectAllFlushed(slice: string, text: string): number {
    const stored = this.#itemsIn(text);
    const due = [...this.items.values()].filter(
      (item) =>
        item.slice === slice &&
        item.isFlushed &&
        (slice === KEPT || this.signOuts.every((signOut) => this.#isKnown(signOut, item))),
    );
    const lost = due.find((item) => !stored.includes(item));
    if (lost) throw new Error(`Lost: ${lost.text} was flushed, and isn't stored.`);
    return due.length;
  }

  #itemsIn(text: string): Item[] {
    return (text.match(/#\d+/g) ?? []).map((each) => this.items.get(each)!);
  }

  /** Two sign-outs that overlap may count in either order. What follows one may outlast the other. */
  #isBefore(item: Item, signOut: SignOut): boolean {
    const overlaps = (other: SignOut) =>
      other.tab === item.tab &&
      other.tab !== signOut.tab &&
      other.at < item.at &&
      (other.flushedAt ?? Infinity) > signOut.at;
    return item.slice !== KEPT && item.at < signOut.at && !this.signOuts.some(overlaps);
  }

  /**
   * Whether the item's tab knew of the sign-out. A tab drops what it did before it learned.
   * Its own sign-out is sure to count as the later one only if the other had been flushed.
   */
  #isKnown({ tab, at, flushedAt = Infinity, settledAt = Infinity }: SignOut, item: Item): boolean {
    if (tab === item.tab) return at < item.at;
    return (
      settledAt < item.checkedAt ||
      this.signOuts.some((own) => own.tab === item.tab && flushedAt < own.at && own.at < item.at)
    );
  }
}
