import { hasThrown, type Episode } from './episode.js';

/** A call that comes sooner than this after an action is one that the action asked for. */
const SHORTEST_POLL = 1000;

/**
 * Knows the calls that an app makes by itself. Code that an action has set off can make them too,
 * as when it wakes an epic that waits to start again, or puts a poll's timer back.
 */
export class Background {
  /** By key, how many calls there were. */
  readonly #counts = new Map<string, number>();
  /** The keys of the calls whose answer ended an epic, which then makes them again. */
  readonly #restarted = new Set<string>();
  #lastAnswer: { readonly key: string; readonly frame: number } | undefined;
  #total = 0;

  /** `polls` are the keys of the calls that the app keeps making when it is left alone. */
  constructor(private readonly polls: ReadonlySet<string> = new Set()) {}

  get total(): number {
    return this.#total;
  }

  /** The keys of the calls that have come more than once. */
  get repeated(): Set<string> {
    return new Set([...this.#counts].flatMap(([key, count]) => (count > 1 ? key : [])));
  }

  /** Whether a call is the app's own business, though the code of this episode makes it. */
  has(key: string, episode: Episode, frame: number): boolean {
    if (this.#restarted.has(key)) return true;
    // After a throw, the runtime or the app starts its epics again, with their start-up calls.
    if (hasThrown(episode) && this.#counts.has(key)) return true;
    const isAskedFor =
      frame - episode.began < SHORTEST_POLL || episode.calls.some((call) => call.key === key);
    return this.polls.has(key) && !isAskedFor;
  }

  noteCall(key: string): void {
    this.#counts.set(key, (this.#counts.get(key) ?? 0) + 1);
    this.#total++;
  }

  noteAnswer(key: string, frame: number): void {
    this.#lastAnswer = { key, frame };
  }

  /** An epic has thrown in the background, and will be started again. */
  noteRestart(frame: number): void {
    if (this.#lastAnswer?.frame === frame) this.#restarted.add(this.#lastAnswer.key);
  }
}
