// The rule that no item vanishes or doubles on show, with the corners in which it can't be kept.
// The guide lists them under "Limits". Its last, an answer older than news from another tab, has no
// exemption here, so a few schedules in a thousand fail with "has vanished".
import assert from 'node:assert/strict';
import type { QueuedWrite } from '../../../src/inner';
import type { Item } from './guide';
import { labelOf } from './server';

/** The longest that news of a try takes to reach another tab: the answer, the storage and a slowed timer. */
const NEWS_MS = 2500;

export type Corner =
  | 'doubled after a 500 that landed'
  | 'doubled after five failed tries'
  | 'doubled by a first answer during a try'
  | "doubled before news of another tab's try"
  | "gone after another tab's try that was missed"
  | 'gone with an older list that another tab has saved';

/** What has happened to the create of one item. */
export class Create {
  /** The tab of each try. */
  readonly #tries: number[] = [];
  #hasLandedWith500 = false;
  #landedAt: number | undefined;
  /** By list, the tabs that have saved that list without it, since it reached the server. */
  readonly savedWithout: Record<string, Set<number>> = {};
  /** Why an answer with the server's id was let in. It holds for all tabs, since they share answers. */
  mayDouble: Corner | undefined;

  tried(tab: number, at: number, fate: string): void {
    this.#tries.push(tab);
    if (fate === '500 after') this.#hasLandedWith500 = true;
    if (['ok', 'lost', '500 after'].includes(fate)) this.#landedAt ??= at;
  }

  /** A tab gets an answer that has the item, and doesn't know its server id yet. */
  readEarly(tab: number, at: number, seen: QueuedWrite | undefined, hasData: boolean): void {
    const isHeld = seen?.state === 'sending' || seen?.isUnanswered;
    if (isHeld) {
      if (!hasData) this.mayDouble ??= 'doubled by a first answer during a try';
    } else if (this.#hasLandedWith500) this.mayDouble ??= 'doubled after a 500 that landed';
    else if (this.#tries.length >= 5) this.mayDouble ??= 'doubled after five failed tries';
    else if (!this.#tries.includes(tab) && at - this.#landedAt! < NEWS_MS)
      this.mayDouble ??= "doubled before news of another tab's try";
  }
}

/** What one tab shows. */
export class OnShow {
  /** The labels in each list. */
  readonly lists = new Map<string, readonly string[]>();
  /** What the tab last saw of each create in the queue, by the item's label. */
  readonly seen = new Map<string, QueuedWrite>();
  /** The lists that have had an answer of this tab's own since they were checked. */
  readonly answered = new Set<string>();
  #queued = new Set<string>();

  /** `pages` has the number of this page, and of those that it has replaced by a reload. */
  constructor(
    readonly pages: readonly number[],
    private readonly createOf: (label: string) => Create | undefined,
    private readonly isRefused: (label: string) => boolean,
    private readonly corners: Set<Corner>,
  ) {}

  follow(writes: readonly QueuedWrite[]): void {
    this.#queued = new Set();
    for (const write of writes.filter(({ request }) => request !== 'editIssue')) {
      const label = labelOf(write.input as Item);
      this.seen.set(label, write);
      this.#queued.add(label);
    }
  }

  /** Throws if the list breaks the rule. Returns whether it has changed. */
  check(list: string, items: readonly Item[] = []): boolean {
    const labels = items.map(labelOf);
    const before = this.lists.get(list) ?? [];
    const isAnswered = this.answered.delete(list);
    if (String(labels) === String(before)) return false;
    this.lists.set(list, labels);
    assert.equal(new Set(items.map(({ id }) => id)).size, items.length, 'an id is doubled');
    for (const label of labels.filter((each, at) => labels.indexOf(each) !== at)) {
      const corner = this.createOf(label)?.mayDouble;
      assert.ok(corner, `${label} is doubled`);
      this.corners.add(corner);
    }
    for (const label of before.filter((each) => !labels.includes(each) && !this.isRefused(each))) {
      const savers = [...(this.createOf(label)?.savedWithout[list] ?? [])];
      if (this.seen.get(label)?.state === 'waiting' && !this.#queued.has(label))
        this.corners.add("gone after another tab's try that was missed");
      else if (!isAnswered && savers.some((tab) => !this.pages.includes(tab)))
        this.corners.add('gone with an older list that another tab has saved');
      else assert.fail(`${label} has vanished`);
    }
    return true;
  }
}
