// The rule that no item vanishes or doubles on show, with the corners that the guide lists as limits.
import assert from 'node:assert/strict';
import type { QueuedWrite } from '../../../src/inner';
import type { Item } from './guide';
import { labelOf } from './server';

export type Corner =
  | "gone after another tab's try that was missed"
  | "gone with another tab's answer that took it for a twin";

/** What one tab shows. */
export class OnShow {
  /** The labels in each list. */
  readonly lists = new Map<string, readonly string[]>();
  /** What the tab last saw of each create in the queue, by the item's label. */
  readonly seen = new Map<string, QueuedWrite>();
  #queued = new Set<string>();

  constructor(
    /** Whether the server has sent the item to another tab, whose read left it out. */
    private readonly isLeftOutElsewhere: (label: string) => boolean,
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
    if (String(labels) === String(before)) return false;
    this.lists.set(list, labels);
    assert.equal(new Set(items.map(({ id }) => id)).size, items.length, 'an id is doubled');
    assert.equal(new Set(labels).size, labels.length, `an item is doubled in ${String(labels)}`);
    for (const label of before.filter((each) => !labels.includes(each) && !this.isRefused(each))) {
      if (this.seen.get(label)?.state === 'waiting' && !this.#queued.has(label))
        this.corners.add("gone after another tab's try that was missed");
      else if (this.isLeftOutElsewhere(label))
        this.corners.add("gone with another tab's answer that took it for a twin");
      else assert.fail(`${label} has vanished`);
    }
    return true;
  }
}
