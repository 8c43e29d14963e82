import { VirtualTime } from '../time/virtual-time.js';
import type { AppHost, SeenAction, SweptApp } from './apps/swept-app.js';
import { Background } from './background.js';
import { isSlip, type Episode, type Thrown } from './episode.js';
import { Placeholders } from './fakes/placeholders.js';
import { Replies } from './fakes/replies.js';
import { Rest } from './rest.js';
import type { RunPlan } from './run-plan.js';

/** So many actions in one frame, none known to have caused another, are a loop. */
const MOST_IN_A_FRAME = 5000;

/**
 * Writes down what the app does in one run, and whose doing it is. Code is an episode's own if it
 * runs in a frame that the episode's code scheduled something for. All else is background.
 */
export class Recorder implements AppHost {
  readonly time = new VirtualTime((frame) => this.cause && this.#open?.rest.noteScheduled(frame));
  readonly placeholders: Placeholders;
  readonly replies: Replies;
  readonly background: Background;
  /** The first thing that was thrown in the background, start-up included. */
  backgroundThrow: Thrown | undefined;

  #app: SweptApp | undefined;
  #open: { readonly episode: Episode; readonly rest: Rest } | undefined;
  #isOwnCode = false;
  #inFrame = { frame: 0, actions: 0 };

  constructor({ options, payloads, errors, blank, polls }: RunPlan) {
    this.placeholders = new Placeholders(blank);
    const fields = payloads === 'string' ? 'text' : payloads;
    this.replies = new Replies(options, this.placeholders, fields, errors);
    this.background = new Background(polls);
  }

  /** The episode that caused the running code, unless that is background work. */
  get cause(): Episode | undefined {
    return this.#isOwnCode ? this.#open?.episode : undefined;
  }

  get hasApp(): boolean {
    return this.#app !== undefined;
  }

  get app(): SweptApp {
    return this.#app as SweptApp;
  }

  get isLooping(): boolean {
    return this.#inFrame.actions >= MOST_IN_A_FRAME;
  }

  attach(app: SweptApp): void {
    this.#app = app;
  }

  /** From here on, the running code is this episode's. */
  open(episode: Episode): Rest {
    this.#open = { episode, rest: new Rest(episode, this.time) };
    this.#isOwnCode = true;
    this.placeholders.forgetUnused();
    return this.#open.rest;
  }

  close(): void {
    this.#open = undefined;
  }

  /** The work of this frame is about to run. */
  enter(frame: number): void {
    this.#isOwnCode = this.#open?.rest.isOwn(frame) ?? false;
    // RxJS throws what nobody catches from a timer, which may be due one frame later.
    if (this.#app?.restartsEpics || frame > this.time.frame + 1) this.placeholders.forgetUnused();
  }

  /** What `work` schedules is background. */
  inBackground<Result>(work: () => Result): Result {
    const wasOwnCode = this.#isOwnCode;
    this.#isOwnCode = false;
    try {
      return work();
    } finally {
      this.#isOwnCode = wasOwnCode;
    }
  }

  onState(state: unknown): void {
    this.#open?.episode.states.push(state);
  }

  onAction({ type, epic, isEmitted, isGuarded }: SeenAction): void {
    const { frame } = this.time;
    if (isEmitted) this.cause?.steps.push({ frame, kind: 'emitted', type, epic });
    if (frame !== this.#inFrame.frame) this.#inFrame = { frame, actions: 0 };
    if (isGuarded || ++this.#inFrame.actions < MOST_IN_A_FRAME) return;
    this.onThrown({ kind: 'loop', error: undefined, epic });
    this.time.running.unsubscribe();
  }

  onStreamError(error: unknown): void {
    const slips = this.cause?.slips;
    if (!isSlip(error) || this.replies.errors.has(error) || slips?.at(-1)?.error === error) return;
    slips?.push({ error, frame: this.time.frame });
  }

  /** Takes what the app threw and didn't report. Returns a function that takes the note back. */
  onUncaught(error: unknown, during?: string): () => void {
    return this.onThrown({ error, during, ...this.#app?.explain(error) });
  }

  onThrown(facts: Omit<Thrown, 'frame'>): () => void {
    const thrown = { ...facts, frame: this.time.frame };
    const { cause } = this;
    if (!cause) {
      this.#noteBackgroundThrow(thrown);
      return () => undefined;
    }
    cause.thrown.push(thrown);
    // Each further call could set the loop off again.
    if (thrown.kind === 'loop') this.time.running.unsubscribe();
    return () => void cause.thrown.splice(cause.thrown.indexOf(thrown), 1);
  }

  #noteBackgroundThrow(thrown: Thrown): void {
    this.backgroundThrow ??= thrown;
    if (!thrown.inEpic) return;
    if (this.#app?.restartsEpics) this.background.noteRestart(thrown.frame);
    // An epic that ends lets go of its calls and timers, and the episode's may be among them.
    if (this.#open?.rest.hasWorkAfter(thrown.frame)) this.#open.episode.disturbance ??= thrown;
  }
}
