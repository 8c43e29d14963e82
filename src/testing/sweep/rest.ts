import type { Episode } from './episode.js';

/** An app is at rest after so long with no call. */
export const QUIET = 60_000;
/** No episode is watched for longer. */
export const LONGEST = 300_000;
/** A timer of this length may be a retry's or a watchdog's, and is waited for. A ticker's isn't. */
const LONG_TIMER = 10_000;

/** Knows which frames an episode has scheduled work for, and when it has come to rest. */
export class Rest {
  readonly #frames = new Set<number>();
  #lastFrame = 0;
  /** The last long timer that is waited for, and the last of all. */
  #lastLongTimer = 0;
  #farthestLongTimer = 0;

  constructor(
    private readonly episode: Episode,
    private readonly time: { readonly frame: number },
  ) {
    this.#frames.add(episode.began);
  }

  /** The frame at which it ends, as things stand. */
  get frame(): number {
    const lastCall = (this.episode.calls.at(-1) ?? this.episode).began;
    return Math.min(Math.max(lastCall + QUIET, this.#lastLongTimer), this.episode.began + LONGEST);
  }

  /** Whether the episode has scheduled work for a time after this frame. */
  hasWorkAfter(frame: number): boolean {
    return this.#lastFrame > frame;
  }

  isOwn(frame: number): boolean {
    return this.#frames.has(frame);
  }

  noteScheduled(frame: number): void {
    const delay = frame - this.time.frame;
    this.#frames.add(frame);
    this.#lastFrame = Math.max(this.#lastFrame, frame);
    if (delay > 0 && delay <= 2) this.episode.hasFastTimer = true;
    if (delay < LONG_TIMER) return;
    this.#farthestLongTimer = Math.max(this.#farthestLongTimer, frame);
    if (frame <= this.episode.began + LONGEST)
      this.#lastLongTimer = Math.max(this.#lastLongTimer, frame);
  }

  /** The keys of the calls that are likely to come again after `end`, as a poll's or a retry's do. */
  ongoingAt(end: number): Set<string> {
    const longestPause = this.#farthestLongTimer > end ? LONGEST - QUIET : QUIET;
    const recent = this.episode.calls.filter(({ began }) => end - began < longestPause);
    return new Set(recent.map(({ key }) => key));
  }
}
