import { hasThrown, type BackgroundLog, type Episode } from './episode.js';

/** A call that comes sooner than this after an action is one that the action asked for. */
const SHORTEST_POLL = 1000;

/**
 * Knows the calls that an app makes by itself. Code that an action has set off can make them too,
 * as when it wakes an epic that waits to start again, or puts a poll's timer back.
 */
export class Background {
  /** By key, the frames in which the calls began. */
  readonly #frames = new Map<string, number[]>();
  /** The keys of the calls whose answer ended an epic, which then makes them again. */
  readonly #restarted = new Set<string>();
  #lastAnswer: { readonly key: string; readonly frame: number } | undefined;
  #total = 0;

  /** `polls` are the keys of the app's polls whose timers the action puts back. */
  constructor(private readonly polls: ReadonlySet<string> = new Set()) {}

  get total(): number {
    return this.#total;
  }

  logUntil(until: number): BackgroundLog {
    return { frames: this.#frames, until };
  }

  /** Whether a call is the app's own business, though the code of this episode makes it. */
  has(key: string, episode: Episode, frame: number): boolean {
    if (this.#restarted.has(key)) return true;
    // After a throw, the runtime or the app starts its epics again, with their start-up calls.
    if (hasThrown(episode) && this.#frames.has(key)) return true;
    const isAskedFor =
      frame - episode.began < SHORTEST_POLL || episode.calls.some((call) => call.key === key);
    return this.polls.has(key) && !isAskedFor;
  }

  noteCall(key: string, frame: number): void {
    const frames = this.#frames.get(key) ?? [];
    frames.push(frame);
    this.#frames.set(key, frames);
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

/**
 * The keys of the polls that an episode has put back, restarted or stopped: the background made
 * fewer of their calls than in the `usual` run. A poll that was left alone made just as many.
 */
export function displacedPolls(usual: BackgroundLog, { background }: Episode): Set<string> {
  const until = Math.min(usual.until, background.until);
  const count = ({ frames }: BackgroundLog, key: string): number =>
    frames.get(key)?.filter((frame) => frame <= until).length ?? 0;
  const polls = [...usual.frames].flatMap(([key, frames]) => (frames.length > 1 ? key : []));
  return new Set(polls.filter((key) => count(background, key) < count(usual, key)));
}
