// What a live list may show. It knows the server, what the app was told and what is on show, and
// nothing of how a query works.
import type { QueryEntry } from 'epic-runtime/query';
import assert from 'node:assert/strict';
import { IDS, type Edit, type FakeServer, type List, type Page, type Row } from './server';

/** The id up to which a list claims to have every row. */
export function edgeOf({ items, next }: Page): number {
  return next === null ? Infinity : Math.max(next, items.at(-1)?.id ?? -1);
}

/** What the app has been told of the rows, whichever list they are in. */
export class News {
  /**
   * By id, the oldest version that may be on show. It is the last one heard and not the highest,
   * since an echo or a reply may come late, and a list can't know the version of a row that has left.
   */
  readonly floors = IDS.map(() => 0);
  /** Oldest first. One that has ended stays while an older one is open, as its patch may. */
  writes: { readonly edit: Edit; hasEnded: boolean }[] = [];

  constructor(readonly server: FakeServer) {}

  hear({ id, version }: Row): void {
    this.floors[id] = version;
  }

  isWritten(id: number): boolean {
    return this.writes.some(({ edit }) => edit.id === id);
  }

  /** A patch that is kept stands for its write's version until the read that follows. */
  settle(arePatchesKept: boolean): void {
    while (this.writes[0]?.hasEnded) {
      const row = this.server.resultOf(this.writes.shift()!.edit);
      if (row && arePatchesKept) this.floors[row.id] = Math.min(this.floors[row.id]!, row.version);
    }
  }

  /** The states of a row that may be on show. */
  statesOf(id: number): Edit[] {
    const hoped = this.writes.map(({ edit }) => edit).filter((edit) => edit.id === id);
    return [...this.server.history[id]!.slice(this.floors[id]), ...hoped];
  }
}

export class ListOracle {
  #shown: readonly number[] | undefined;
  /** While `more` is unanswered, the rows that have stayed on show, with no write, since it was asked. */
  #beforeMore: readonly number[] | undefined;
  /** The rows that have stayed on show, with no write, since the last first page was asked for. */
  #steady: readonly number[] = [];
  #mayGiveUp = false;
  /** The rows that a cut left beyond `next`. If the next page lacks one, its new rows go after that one. */
  #pastCursor: readonly number[] = [];
  /** The writes that began while the list had data, and so have to show. */
  readonly #hoped = new Set<Edit>();

  constructor(
    readonly list: List,
    readonly news: News,
  ) {}

  forget(): void {
    this.#shown = this.#beforeMore = undefined;
    this.#hoped.clear();
  }

  hopeFor(edit: Edit): void {
    if (this.#shown) this.#hoped.add(edit);
  }

  askMore({ data }: QueryEntry<Page>): void {
    if (data && data.next !== null) this.#beforeMore ??= this.#shown;
  }

  refreshBegins(): void {
    this.#steady = this.#shown?.filter((id) => !this.news.isWritten(id)) ?? [];
    this.#mayGiveUp = false;
  }

  /** A refresh may give up at a page with no row on show, though such rows come further down. */
  pageComes({ items }: Page): void {
    this.#mayGiveUp ||= !items.some(({ id }) => this.#steady.includes(id));
  }

  check({ data, status, isLoadingMore }: QueryEntry<Page>, hasReadFailed: boolean): void {
    if (!data) return assert(!this.#shown, 'the data has gone');
    const ids = data.items.map(({ id }) => id);
    assert.equal(new Set(ids).size, ids.length, 'a row is doubled');
    const placed = ids.filter((id) => !this.#pastCursor.includes(id));
    assert(
      placed.every((id, at) => !at || id > placed[at - 1]!),
      'a row is out of order',
    );
    this.#pastCursor = ids.filter(
      (id) => this.#pastCursor.includes(id) || id > (data.next ?? Infinity),
    );
    for (const id of IDS) this.#checkRow(id, data);

    const stayed = this.#beforeMore?.filter((id) => ids.includes(id) && !this.news.isWritten(id));
    this.#beforeMore = stayed;
    if (!stayed) assert.equal(isLoadingMore, undefined, 'it loads more unasked');
    else if (!isLoadingMore) {
      const hasGrown = stayed.every((id) => id < (data.next ?? Infinity));
      assert(hasGrown || (hasReadFailed && status === 'failure'), 'a more is lost');
      this.#beforeMore = undefined;
    }
    this.#shown = ids;
    this.#steady = this.#steady.filter((id) => ids.includes(id) && !this.news.isWritten(id));
  }

  #checkRow(id: number, data: Page): void {
    const newest = this.news.writes.filter(({ edit }) => edit.id === id).at(-1);
    const isHoped = newest && !newest.hasEnded && this.#hoped.has(newest.edit);
    const states = isHoped ? [newest.edit] : this.news.statesOf(id);
    const row = data.items.find((each) => each.id === id);
    if (row) {
      const isKnown = states.some(({ title, list }) => title === row.title && list === this.list);
      assert(isKnown, `row ${id} has lost an event or a patch, or shows a failed write`);
    } else if (states.every(({ list }) => list === this.list)) {
      assert(id > edgeOf(data), `row ${id} is missing`);
      // A refresh aims at the rows that were on show when it began.
      assert(!this.#steady.includes(id) || this.#mayGiveUp, `row ${id} has vanished`);
    }
  }
}
