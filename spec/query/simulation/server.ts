// A server whose answers say whose they are and how new, and a cookie that says who is signed in.
import type { SimulatedBrowser, Tab } from '../../persist/simulation/browser';

export const TOPICS = ['a', 'b', 'c', 'd', 'e', 'f'] as const;
export type Topic = (typeof TOPICS)[number];

export interface Article {
  readonly topic: Topic;
  readonly user: number;
  readonly version: number;
  readonly body: string;
  readonly hasComment?: true;
}

export const BODY = 'x'.repeat(900);

export class Server {
  user = 1;
  isDown = false;
  readonly #changes: { topic: Topic; at: number }[] = [];

  constructor(private readonly browser: SimulatedBrowser) {}

  change(topic: Topic): void {
    this.#changes.push({ topic, at: Math.floor(this.browser.now) });
  }

  /**
   * An answer is as new as the moment at which its read began, however late it comes. Clocks count
   * whole milliseconds, so a change shows from the next one.
   */
  read(tab: Tab, topic: Topic): Promise<Article> {
    const { browser, user } = this;
    const now = Math.floor(browser.now);
    const version = this.#changes.filter((each) => each.topic === topic && each.at < now).length;
    const fails = this.isDown || browser.chance(0.1);
    return this.#answer(tab, fails, { topic, user, version, body: BODY });
  }

  write(tab: Tab, topic: Topic): Promise<null> {
    if (!this.isDown) this.change(topic);
    return this.#answer(tab, this.isDown, null);
  }

  #answer<Value>(tab: Tab, fails: boolean, value: Value): Promise<Value> {
    return new Promise((resolve, reject) =>
      this.browser.after(this.browser.oneOf([2, 30, 700]), tab, () =>
        fails ? reject(new Error('No network')) : resolve(value),
      ),
    );
  }
}
