import type { Action } from 'redux';
import { Subscription } from 'rxjs';
import { inAwaitedTime, type AwaitedTime } from '../time/awaited-time.js';
import { isNetworkRequest } from '../time/watch-real-io.js';
import { makeStore, PATIENCE } from './apps/make-store.js';
import { OwnStore } from './apps/own-store.js';
import { RuntimeApp } from './apps/runtime-app.js';
import { NEUTRAL, type SweptApp } from './apps/swept-app.js';
import { newEpisode, type Episode, type EpisodePlan } from './episode.js';
import { FakeServer } from './fake-server.js';
import { installBackend } from './fakes/backend.js';
import { fakeHttp } from './fakes/fake-http.js';
import { textOf } from './fakes/labels.js';
import { catchUnhandled, watchStreamErrors } from './fakes/watch-errors.js';
import { Recorder } from './recorder.js';
import { LONGEST, QUIET } from './rest.js';
import { CannotJudge, type RunPlan } from './run-plan.js';

const START_UP = 10_000;
/** An action comes this long after a whole second, where the app's own timers seldom are. */
const OFFSET = 137;
/** An episode with so many calls won't come to rest. */
export const MOST_CALLS = 200;

/** Starts the app afresh in virtual time, lets `script` dispatch to it, and cleans up. */
export function inFreshApp<Result>(
  plan: RunPlan,
  script: (run: Run) => Promise<Result>,
): Promise<Result> {
  return new Run(plan).play(script);
}

/** One life of the app: it starts it, dispatches to it and takes its time forward. */
export class Run {
  readonly recorder: Recorder;
  readonly server: FakeServer;

  readonly #plan: RunPlan;
  readonly #actions = new Map<1 | 2, Action>();
  #awaited!: AwaitedTime;
  #networkRequest: Error | undefined;

  constructor(plan: RunPlan) {
    this.#plan = plan;
    this.recorder = new Recorder(plan);
    this.server = new FakeServer(this.recorder);
  }

  async play<Result>(script: (run: Run) => Promise<Result>): Promise<Result> {
    const { recorder } = this;
    const undo = new Subscription();
    const test = async (awaited: AwaitedTime): Promise<Result> => {
      this.#awaited = awaited;
      try {
        await this.#start();
        return await script(this);
      } finally {
        recorder.close();
        recorder.time.running.unsubscribe();
      }
    };
    try {
      undo.add(installBackend(this.server));
      fakeHttp(undo, recorder.placeholders);
      catchUnhandled(undo, (error) => recorder.onUncaught(error));
      watchStreamErrors(undo, (error) => recorder.onStreamError(error));
      return await inAwaitedTime(recorder.time, test, (failure) => this.#noteRealIo(failure));
    } finally {
      undo.unsubscribe();
    }
  }

  /** Leaves the app alone for so many milliseconds. All its calls succeed. */
  async wait(delay: number): Promise<void> {
    const end = this.recorder.time.frame + delay;
    await this.#runUntil(() => end);
    await this.#awaited.runAt(end, () => undefined);
  }

  /** Dispatches the subject's first or second action, and waits until the app is at rest. */
  async dispatch(which: 1 | 2, plan: EpisodePlan = {}): Promise<Episode> {
    const { recorder } = this;
    const { time } = recorder;
    const began = Math.ceil(time.frame / 1000) * 1000 + OFFSET;
    await this.#runUntil(() => began);

    const episode = newEpisode(this.#actionOf(which), plan, began, recorder.app.getState());
    const second = plan.secondAfter === undefined ? undefined : this.#actionOf(2);
    const rest = recorder.open(episode);
    await this.#step(() =>
      this.#awaited.runAt(began, () => {
        if (second) time.schedule(() => this.#send(second, episode), plan.secondAfter);
        this.#send(episode.action, episode);
      }),
    );
    await this.#runUntil(() => (episode.calls.length < MOST_CALLS ? rest.frame : 0));

    const isCutOff = time.running.closed || episode.calls.length >= MOST_CALLS;
    episode.ongoing = rest.ongoingAt(isCutOff ? time.frame : began + LONGEST);
    episode.isEndless = time.running.closed || (isCutOff && time.frame - began < QUIET);
    if (!isCutOff) await this.#awaited.runAt(rest.frame, () => undefined);
    episode.background = recorder.background.logUntil(time.frame);
    recorder.close();
    return episode;
  }

  async #start(): Promise<void> {
    const { recorder } = this;
    const { options, filledType, from } = this.#plan;
    await this.#awaited.runAt(0, () => {
      recorder.time.runFrame(0);
      if (!options.store) recorder.attach(new RuntimeApp(options, filledType, recorder));
    });
    if (options.store) recorder.attach(await this.#ownStore(options.store));

    // What starts with the first action, whichever that is, belongs to start-up.
    await this.#doNow(() => recorder.app.dispatch({ type: NEUTRAL }));
    await this.wait(START_UP);
    if (recorder.time.running.closed) throw new CannotJudge("The app's start-up never ends.");
    if (from) await this.#doNow(() => recorder.app.put(from));
  }

  async #ownStore(factory: Parameters<typeof makeStore>[0]): Promise<SweptApp> {
    const store = await makeStore(factory, {
      settle: () => this.#doNow(() => undefined),
      step: async () => {
        if (this.#awaited.nextFrame > PATIENCE || this.recorder.time.spoilt) return false;
        await this.#step(() => this.#awaited.runNext());
        return true;
      },
    });
    return new OwnStore(store, ['text', 'string'].includes(this.#plan.payloads), this.recorder);
  }

  /** The same action each time, since an app may compare payloads by identity. */
  #actionOf(which: 1 | 2): Action {
    const { subject, payloads } = this.#plan;
    try {
      const action =
        this.#actions.get(which) ?? subject.make(which, payloads, this.recorder.placeholders);
      this.#actions.set(which, action);
      return action;
    } catch (error) {
      throw new CannotJudge(
        `Its creator threw on a placeholder: ${textOf(error, 200)}. Pass an action.`,
      );
    }
  }

  #send(action: Action, episode: Episode): void {
    const { app, placeholders, time } = this.recorder;
    episode.steps.push({ frame: time.frame, kind: 'dispatched', text: textOf(action, 200) });
    try {
      app.dispatch(this.#plan.subject.isMadeUp ? placeholders.watch(action) : { ...action });
    } catch (error) {
      this.recorder.onUncaught(error, action.type);
    }
  }

  async #runUntil(end: () => number): Promise<void> {
    const { time } = this.recorder;
    while (this.#awaited.nextFrame <= end() && !time.spoilt && !time.running.closed) {
      this.recorder.enter(this.#awaited.nextFrame);
      await this.#step(() => this.#awaited.runNext());
    }
    this.#expectSound();
  }

  #doNow(work: () => void): Promise<void> {
    return this.#step(() => this.#awaited.runAt(this.recorder.time.frame, work));
  }

  async #step(take: () => Promise<void>): Promise<void> {
    try {
      await take();
    } catch (error) {
      this.recorder.onUncaught(error);
    }
  }

  #noteRealIo(failure: Error): void {
    // A store's factory may import the app.
    if (this.#plan.options.store && !this.recorder.hasApp) return;
    if (isNetworkRequest(failure)) this.#networkRequest ??= failure;
    else this.recorder.time.noteMistake(failure);
  }

  #expectSound(): void {
    const { time } = this.recorder;
    this.server.expectNoMistake();
    try {
      time.expectNoMistake();
      // A request that the guard has refused takes no real time.
      if (this.#networkRequest && !this.#plan.refusals.size) throw this.#networkRequest;
    } catch (realIo) {
      throw new CannotJudge(
        (realIo as Error).message.replace(/\n.*/s, ' Fake it with anyService.'),
      );
    }
    if (time.exhausted)
      throw new CannotJudge('The app has a timer that is too fast for the sweep to follow.');
  }
}
