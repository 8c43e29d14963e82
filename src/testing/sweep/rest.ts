import type { Episode } from './episode.js';

/** An app is at rest after so long with no call. */
const QUIET = 60_000;
const LONGEST = 300_000;
/** A timer of this length may be a retry's or a watchdog's, and is waited for. A ticker's isn't. */
const LONG_TIMER = 10_000;

/** Knows which frames an episode has scheduled work for, and when it has come to rest. */
export class Rest {
  readonly #frames = new Set<number>();
  #lastLongTimer = 0;
  #hasLaterTimer = false;

  constructor(
    private readonly episode: Episode,
    private readonly time: { readonly frame: number },
  ) {
    this.#frames.add(episode.began);
  }

  /** The frame at which it ends, as things stand. */
  get frame(): number {
    return Math.min(Math.max(this.#lastCall + QUIET, this.#lastLongTimer), this.#limit);
  }

  /** Whether more calls are likely after the last frame, as with a poll or a patient retry. */
  get isStillCalling(): boolean {
    const quiet = this.#limit - this.#lastCall;
    return quiet < QUIET || (this.#hasLaterTimer && quiet < LONGEST - QUIET);
  }

  get #limit(): number {
    return this.episode.began + LONGEST;
  }

  get #lastCall(): number {
    return (this.episode.calls.at(-1) ?? this.episode).began;
  }

  isOwn(frame: number): boolean {
    return this.#frames.has(frame);
  }

  noteScheduled(frame: number): void {
    const delay = frame - this.time.frame;
    this.#frames.add(frame);
    if (delay > 0 && delay <= 2) this.episode.hasFastTimer = true;
    if (frame > this.#limit) this.#hasLaterTimer = true;
    else if (delay >= LONG_TIMER) this.#lastLongTimer = Math.max(this.#lastLongTimer, frame);
  }
}
