// What a query's record may hold, and for how long. It knows nothing of the times in the record.
import assert from 'node:assert/strict';
import type { Disk } from './disk';
import { nameOf } from './page';
import { TOPICS, type Article, type Topic } from './server';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

export class RecordRules {
  /** Nothing of this user or an earlier one may be stored any more. */
  signedOutUser = 0;
  /** By how much the clock has been set back in all. An entry may live so much longer, or less. */
  setBack = 0;
  readonly #life: number;
  #text: string | undefined;
  #stored: Article[] = [];
  /** By topic, when a tab last used it in any way. */
  readonly #usedAt = new Map<Topic, number>();
  /** By topic, when a tab last watched it and had time to say so. */
  readonly #watchedAt = new Map<Topic, number>();

  constructor(
    private readonly disk: Disk,
    private readonly keepFor = 7 * DAY,
    private readonly now: () => number,
  ) {
    this.#life = Math.max(keepFor, 7 * DAY);
  }

  used(topic: Topic): void {
    this.#usedAt.set(topic, this.now());
  }

  watched(topic: Topic): void {
    this.#watchedAt.set(topic, this.now());
  }

  /** Called between tasks. Returns whether the record has changed. */
  check(isSigningOut: boolean): boolean {
    const { disk } = this;
    if (disk.record === this.#text) return false;
    const before = this.#stored;
    this.#text = disk.record;
    this.#stored = disk.articles();
    // Once the clock was set back, an entry that expires or gives way takes the order of its answers with it.
    const isUnordered = this.setBack > 0 && (this.keepFor < DAY || disk.hasBeenFull);
    for (const old of isSigningOut ? [] : before) {
      const article = this.#stored.find(({ topic }) => topic === old.topic);
      if (article)
        assert.ok(
          // A write that has succeeded counts as an answer of that moment, whatever lies beneath it.
          article.version >= old.version || article.hasComment || isUnordered,
          `the record goes back from ${nameOf(old)} to ${nameOf(article)}`,
        );
      else
        assert.ok(
          this.#mayLeave(old.topic, this.keepFor),
          `${nameOf(old)} leaves the record early`,
        );
    }
    this.checkUser();
    return true;
  }

  checkUser(): void {
    const left = this.#stored.find(({ user }) => user <= this.signedOutUser);
    assert.ok(!left, `${left && nameOf(left)} is stored after the sign-out`);
  }

  /** A visit has begun, with no other tab open. */
  opened(shown: (topic: Topic) => Article | undefined): void {
    for (const topic of TOPICS) {
      const age = this.now() - (this.#usedAt.get(topic) ?? 0);
      if (shown(topic))
        assert.ok(age < this.#life + this.setBack + HOUR, `${topic} outlives its time`);
      else if (this.#stored.some((each) => each.topic === topic))
        assert.ok(this.#mayLeave(topic, this.#life), `${topic} is stored, and doesn't open`);
    }
  }

  /** A tab has been given this answer, and has saved since. */
  saved(answer: Article): void {
    const stored = this.#stored.find(({ topic }) => topic === answer.topic);
    assert.ok(
      stored ? stored.version >= answer.version : this.disk.hasBeenFull,
      `${nameOf(answer)} isn't stored`,
    );
  }

  #mayLeave(topic: Topic, life: number): boolean {
    const age = this.now() - (this.#watchedAt.get(topic) ?? 0);
    return this.disk.hasBeenFull || age > life - this.setBack - 2 * HOUR;
  }
}
