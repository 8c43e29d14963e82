import type { Action } from 'redux';
import { Subscription } from 'rxjs';
import type { ErrorReport, Runtime, TraceEntry } from '../../index.js';
import { isPlain } from '../../base/value-kind.js';
import { KERNEL, PAGE_WRAPPER, sliceAccess, valueAt } from '../../inner.js';
import { startRuntime } from '../start-runtime.js';
import { inAwaitedTime, type AwaitedTime } from '../time/awaited-time.js';
import { VirtualTime } from '../time/virtual-time.js';
import { isSlip, type Episode, type Thrown } from './episode.js';
import { FakeServer, type ServerHost, type ServerPlan } from './fake-server.js';
import { installBackend } from './fakes/backend.js';
import { catchUnhandled, watchStreamErrors } from './fakes/watch-errors.js';
import { fakeHttp } from './fakes/fake-http.js';
import { FakePages } from './fakes/fake-pages.js';
import { labelOf, textOf } from './fakes/labels.js';
import { Placeholders } from './fakes/placeholders.js';
import { Replies, type ErrorDetail } from './fakes/replies.js';
import { OutputCheck } from './output-check.js';
import { Rest } from './rest.js';
import { errorText } from './rules/finding.js';
import type { PayloadKind, Subject } from './subjects.js';
import type { SweepOptions } from './sweep-types.js';

const START_UP = 10_000;
/** An action comes this long after a whole second, where the app's own timers seldom are. */
const OFFSET = 137;
/** So many actions in one frame, none known to have caused another, are a loop through Promises. */
const MOST_IN_A_FRAME = 5000;
/** An episode with so many calls won't come to rest. */
export const MOST_CALLS = 200;
/** An outbox reports this of a call that keeps failing. Nothing has thrown, and it tries again. */
const STILL_TRYING = /^Error: The queued ".*" holds the outbox up/;

/** What one run is made of. */
export interface RunPlan {
  readonly options: SweepOptions;
  readonly subject: Subject;
  readonly payloads: PayloadKind;
  readonly errors: ErrorDetail;
  /** Throws if the whole sweep has to stop. */
  readonly expectNoRefusal: () => void;
  /** The labels of the fields that answers lack. */
  readonly blank?: ReadonlySet<string>;
  /** The type of the actions that are given every field. */
  readonly filledType?: string | undefined;
  /** The state that the app is put in once it has started. */
  readonly from?: { readonly state: unknown };
}

/** What happens after one dispatch. */
export interface EpisodePlan extends ServerPlan {
  /** The subject's second action is dispatched after so many milliseconds. */
  readonly secondAfter?: number;
}

/** Thrown by a run whose outcome would mean nothing. The action is skipped with this message. */
export class CannotJudge extends Error {}

/** Starts a fresh runtime in virtual time, lets `script` dispatch to it, and cleans up. */
export function inFreshRuntime<Result>(
  plan: RunPlan,
  script: (run: Run) => Promise<Result>,
): Promise<Result> {
  return new Run(plan).play(script);
}

/**
 * One runtime, and what its actions cause. Code is the action's own if it runs in a frame that the
 * action's own code scheduled something for. All else, such as a poll from start-up, is background.
 */
export class Run implements ServerHost {
  readonly placeholders: Placeholders;
  readonly replies: Replies;
  readonly server: FakeServer;
  cause: Episode | undefined;
  plan: ServerPlan = {};
  /** The first thing that was thrown during start-up. */
  startUpThrow: Thrown | undefined;

  readonly #given: RunPlan;
  readonly #time = new VirtualTime(
    (frame) => this.cause && this.#current?.rest.noteScheduled(frame),
  );
  readonly #outputs: OutputCheck;
  readonly #actions = new Map<1 | 2, Action>();
  #awaited!: AwaitedTime;
  #runtime!: Runtime;
  #current: { readonly episode: Episode; readonly rest: Rest } | undefined;
  #inFrame = { frame: 0, actions: 0 };
  #mistake: { readonly error: unknown } | undefined;

  constructor(given: RunPlan) {
    const fields = given.payloads === 'string' ? 'text' : given.payloads;
    this.#given = given;
    this.placeholders = new Placeholders(given.blank);
    this.replies = new Replies(given.options, this.placeholders, fields, given.errors);
    this.server = new FakeServer(this.#time, this.replies, this);
    this.#outputs = new OutputCheck(this.placeholders, given.filledType);
  }

  async play<Result>(script: (run: Run) => Promise<Result>): Promise<Result> {
    const undo = new Subscription();
    try {
      undo.add(installBackend(this.server));
      fakeHttp(undo);
      catchUnhandled(undo, (error) => this.#noteThrown({ error }));
      watchStreamErrors(undo, (error) => this.#noteStreamError(error));
      return await inAwaitedTime(this.#time, async (awaited) => {
        this.#awaited = awaited;
        try {
          await this.#start();
          return await script(this);
        } finally {
          this.cause = this.#current = undefined;
          this.#time.running.unsubscribe();
        }
      });
    } finally {
      undo.unsubscribe();
    }
  }

  onMistake(error: unknown): void {
    this.#mistake ??= { error };
    this.#time.running.unsubscribe();
  }

  /** Dispatches the subject's first or second action, and waits until the app is at rest. */
  async dispatch(which: 1 | 2, plan: EpisodePlan = {}): Promise<Episode> {
    const began = Math.ceil(this.#time.frame / 1000) * 1000 + OFFSET;
    await this.#runUntil(() => began);

    const episode: Episode = {
      action: this.#actionOf(which),
      began,
      steps: [],
      calls: [],
      thrown: [],
      slips: [],
      states: [this.#runtime.getState()],
      hasFastTimer: false,
      ending: 'at rest',
    };
    const second = plan.secondAfter === undefined ? undefined : this.#actionOf(2);
    const rest = new Rest(episode, this.#time);
    this.#current = { episode, rest };
    this.cause = episode;
    this.plan = plan;
    await this.#step(() =>
      this.#awaited.runAt(began, () => {
        if (second) this.#time.schedule(() => this.#send(second, episode), plan.secondAfter);
        this.#send(episode.action, episode);
      }),
    );
    await this.#runUntil(() => (episode.calls.length < MOST_CALLS ? rest.frame : 0));

    if (this.#time.running.closed || episode.calls.length >= MOST_CALLS) episode.ending = 'cut off';
    else if (rest.isStillCalling) episode.ending = 'still calling';
    else await this.#awaited.runAt(rest.frame, () => undefined);
    this.cause = this.#current = undefined;
    return episode;
  }

  async #start(): Promise<void> {
    const { options, from } = this.#given;
    const slices = isPlain(from?.state) ? from.state : undefined;
    const app = {
      ...options,
      ...(from && !slices && { preloadedState: from.state as never }),
      middleware: [...(options.middleware ?? []), this.#outputs.middleware],
    };
    await this.#awaited.runAt(0, () => {
      this.#time.runFrame(0);
      const given = {
        dependencies: dependenciesOf(options),
        checks: false,
        limits: { queued: 50_000 },
      };
      const pages = new FakePages(this.placeholders, () => this.replies.hasMadeUpAnswer);
      this.#runtime = startRuntime(app, given, this.#time, {
        onCreated: (runtime) =>
          valueAt(runtime, KERNEL)?.feature(PAGE_WRAPPER, () => pages.wrap.bind(pages)),
        onEntry: (entry) => this.#noteEntry(entry),
        onState: (state) => this.#current?.episode.states.push(state),
        afterAction: () => this.placeholders.stopReducing(),
        onUnexpected: (report) => this.#noteReport(report),
      });
    });
    await this.#runUntil(() => START_UP);
    if (this.#time.running.closed) throw new CannotJudge("The app's start-up never ends.");
    // Put in after start-up, which might change it.
    await this.#awaited.runAt(START_UP, () => {
      if (slices) sliceAccess(this.#runtime)?.put(slices);
    });
  }

  /** The same action each time, since an app may compare payloads by identity. */
  #actionOf(which: 1 | 2): Action {
    const { subject, payloads } = this.#given;
    try {
      const action = this.#actions.get(which) ?? subject.make(which, payloads, this.placeholders);
      this.#actions.set(which, action);
      return action;
    } catch (error) {
      throw new CannotJudge(
        `Its creator threw on a placeholder: ${textOf(error, 200)}. Pass an action.`,
      );
    }
  }

  #send(action: Action, episode: Episode): void {
    episode.steps.push({ frame: this.#time.frame, kind: 'dispatched', text: textOf(action, 200) });
    const { isMadeUp } = this.#given.subject;
    try {
      this.#runtime.dispatch(isMadeUp ? this.placeholders.watch(action) : { ...action });
    } catch (error) {
      this.#noteThrown({ error, during: action.type });
    }
  }

  async #runUntil(end: () => number): Promise<void> {
    const time = this.#time;
    while (this.#awaited.nextFrame <= end() && !time.spoilt && !time.running.closed) {
      const current = this.#current;
      this.cause = current?.rest.isOwn(this.#awaited.nextFrame) ? current.episode : undefined;
      await this.#step(() => this.#awaited.runNext());
    }
    this.#expectSound();
  }

  async #step(take: () => Promise<void>): Promise<void> {
    this.placeholders.forgetUnused();
    try {
      await take();
    } catch (error) {
      this.#noteThrown({ error });
    }
  }

  #expectSound(): void {
    this.#given.expectNoRefusal();
    if (this.#mistake) throw this.#mistake.error;
    try {
      this.#time.expectNoMistake();
    } catch (realIo) {
      throw new CannotJudge(
        (realIo as Error).message.replace(/\n.*/s, ' Fake it with anyService.'),
      );
    }
    if (this.#time.exhausted)
      throw new CannotJudge('The app has a timer that is too fast for the sweep to follow.');
  }

  #noteEntry({ action, epic, module, cause }: TraceEntry): void {
    const { frame } = this.#time;
    if ((epic ?? module) !== undefined)
      this.cause?.steps.push({ frame, kind: 'emitted', type: action.type, epic });
    if (frame !== this.#inFrame.frame) this.#inFrame = { frame, actions: 0 };
    if (cause !== undefined || ++this.#inFrame.actions < MOST_IN_A_FRAME) return;
    this.#noteThrown({ kind: 'loop', error: undefined, epic });
    this.#time.running.unsubscribe();
  }

  #noteReport({ error, phase, epic, action }: ErrorReport): void {
    if (!this.replies.errors.has(error) && STILL_TRYING.test(errorText(error))) return;
    const refused = this.#outputs.refusalIn(error);
    const kind = phase === 'loop' ? 'loop' : refused && 'no action';
    this.#noteThrown({
      error,
      kind,
      ...refused,
      epic,
      inEpic: phase === 'epic' && !refused,
      during: action?.type,
    });
    // Each further call could set the loop off again.
    if (kind === 'loop' && this.cause) this.#time.running.unsubscribe();
  }

  #noteStreamError(error: unknown): void {
    const slips = this.cause?.slips;
    if (!isSlip(error) || this.replies.errors.has(error) || slips?.at(-1)?.error === error) return;
    slips?.push({ error, frame: this.#time.frame });
  }

  /** Returns a function that takes the note back. */
  #noteThrown(facts: Omit<Thrown, 'frame'>): () => void {
    const thrown = { ...facts, frame: this.#time.frame };
    const { cause } = this;
    if (cause) cause.thrown.push(thrown);
    else if (this.#current) this.#current.episode.ending = 'disturbed';
    else this.startUpThrow ??= thrown;
    return () => void cause?.thrown.splice(cause.thrown.indexOf(thrown), 1);
  }
}

function dependenciesOf({ dependencies = {} }: SweepOptions): unknown {
  const isFactory = typeof dependencies === 'function' && labelOf(dependencies) === undefined;
  return isFactory ? (dependencies as () => unknown)() : dependencies;
}
