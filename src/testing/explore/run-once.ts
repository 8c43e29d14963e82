import type { Runtime } from '../../index.js';
import { startRuntime } from '../start-runtime.js';
import { TestFailure } from '../test-failure.js';
import { inAwaitedTime, type AwaitedTime } from '../time/awaited-time.js';
import { MOST_STEPS, VirtualTime } from '../time/virtual-time.js';
import type { Choices } from './choices.js';
import type { ExploreHelpers, ExploreOptions, Timing } from './explore-types.js';
import { check, reported, thrown, type Finding } from './findings.js';
import { OutsideWorld, type Happening, type Reply, type SentAction } from './outside-world.js';

/** The options of an exploration, checked and with their defaults. */
export type Scenario = ExploreOptions & { readonly horizon: number };

export type Moment = Happening & { readonly frame: number };

/** What happened in one run, up to its end or to what went wrong. */
export interface Run {
  readonly finding: Finding | undefined;
  /** It repeats the run. */
  readonly timing: Timing;
  readonly sent: readonly SentAction[];
  readonly replies: readonly Readonly<Reply>[];
  readonly story: readonly Moment[];
  readonly firstState: unknown;
  readonly state: unknown;
  /** The frame of the horizon, if the app hadn't come to rest by then. */
  readonly cutOffAt: number | undefined;
  readonly steps: number;
}

export type FailedRun = Run & { readonly finding: Finding };

export function hasFailed(run: Run): run is FailedRun {
  return run.finding !== undefined;
}

/**
 * Runs the real modules once. It rejects only if the test can't be run as it is written. The
 * runtime's advice is off unless asked for, since each of hundreds of runs would repeat it.
 */
export function runOnce(
  scenario: Scenario,
  choices: Choices,
  { advice = false } = {},
): Promise<Run> {
  const time = new VirtualTime();
  const world = new OutsideWorld(time, choices, scenario.horizon, tell);
  const story: Moment[] = [];
  let finding: Finding | undefined;
  let firstState: unknown;
  let state: unknown;

  function tell(happening: Happening): void {
    if (!finding && !time.running.closed) story.push({ ...happening, frame: time.frame });
  }

  function note(found: Finding | undefined): void {
    finding ??= found;
  }

  function checkAlways(): void {
    try {
      if (!finding) note(check('always', scenario.always, state));
    } catch (mistake) {
      time.noteMistake(mistake);
    }
  }

  function start(dependencies: unknown): Runtime {
    return startRuntime(scenario, { dependencies, checks: { advice } }, time, {
      onEntry({ module, epic, action }) {
        if ((module ?? epic) !== undefined) tell({ kind: 'emitted', action });
      },
      onState(next) {
        firstState ??= next;
        if (!finding) state = next;
      },
      afterAction: checkAlways,
      onUnexpected: (report) => note(reported(report)),
    });
  }

  /** Gives the frame of the horizon, if it got that far. */
  async function play(awaited: AwaitedTime): Promise<number | undefined> {
    while (!finding && !time.spoilt) {
      const { deadline } = world;
      const event = world.queue.next(time.frame, awaited.nextFrame);
      const frame = event?.frame ?? awaited.nextFrame;
      if (frame === Infinity) return undefined;
      if (frame > deadline) return deadline;
      if (event) time.step();
      try {
        await (event ? awaited.runAt(frame, event.deliver) : awaited.runNext());
      } catch (error) {
        note(thrown('the app', error));
      }
    }
    return undefined;
  }

  return inAwaitedTime(time, async (awaited) => {
    try {
      await awaited.runAt(0, () => {
        time.runFrame(0);
        const runtime = start(dependenciesOf(scenario, world));
        world.send(scenario.actions, (action) => {
          runtime.dispatch(action);
          return !finding;
        });
      });
      const cutOffAt = await play(awaited);
      time.expectNoMistake();
      if (!finding && time.exhausted) throw stillBusy(time.frame);
      if (!finding) note(check('atEnd', scenario.atEnd, state));

      // A copy, since stopping the runtime may ask for more.
      const replies = [...world.replies];
      const timing = timingOf(scenario, world, time.frame);
      return {
        finding,
        timing,
        sent: world.sent,
        replies,
        story,
        firstState,
        state,
        cutOffAt,
        steps: time.steps,
      };
    } finally {
      time.running.unsubscribe();
    }
  });
}

function dependenciesOf({ dependencies = {} }: Scenario, { reply }: ExploreHelpers): unknown {
  const given: unknown = dependencies;
  if (typeof given !== 'function') return given;
  return (given as (helpers: ExploreHelpers) => unknown)({ reply });
}

function timingOf({ actions }: Scenario, world: OutsideWorld, lastFrame: number): Timing {
  const gaps = actions.map((_, at) => world.sent.find(({ index }) => index === at)?.gap ?? 'skip');
  const replies = world.replies.map(({ frame, fails, delay }) => {
    // One that hadn't come when the run failed only has to come later.
    if (delay === undefined) return Math.floor(lastFrame - frame) + 1;
    return fails ? { failAfter: delay } : delay;
  });
  return { gaps, replies };
}

function stillBusy(frame: number): TestFailure {
  return new TestFailure(
    `A run was still busy after ${MOST_STEPS} steps, at frame ${frame}.\n\n` +
      'If the app has a fast timer that never ends, give a nearer horizon. Otherwise look for a loop in which no time passes.',
  );
}
