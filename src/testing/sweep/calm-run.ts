import { hasThrown, type BackgroundLog, type Episode, type Thrown } from './episode.js';
import { LONGEST } from './rest.js';
import { CannotJudge, type ActionPlan, type RunPlan } from './run-plan.js';
import { inFreshApp } from './run.js';

/** The run in which every call succeeds. */
export interface CalmRun {
  readonly plan: RunPlan;
  readonly episode: Episode;
  /** What followed when the action came again, if it made a call the first time. */
  readonly again: Episode | undefined;
  /** The action that came again: the same one, or the second where the app skips a repeat. */
  readonly repeated: 1 | 2;
  /** The labels of the last fields that the app read from placeholders. */
  readonly leaves: ReadonlySet<string>;
  readonly hasReadPlaceholder: boolean;
  readonly hasMadeUpAnswer: boolean;
  /** The first thing that was thrown before the action came. */
  readonly startUpThrow: Thrown | undefined;
}

export function runCalmly(plan: RunPlan): Promise<CalmRun> {
  return inFreshApp(plan, async (run) => {
    const startUpThrow = run.recorder.backgroundThrow;
    const episode = await run.dispatch(1);
    const { placeholders, replies } = run.recorder;
    const facts = {
      plan,
      episode,
      leaves: new Set(placeholders.leaves),
      hasReadPlaceholder: placeholders.wasRead,
      hasMadeUpAnswer: replies.hasMadeUpAnswer,
      startUpThrow,
    };
    if (!episode.calls.length || episode.isEndless)
      return { ...facts, again: undefined, repeated: 1 };

    const again = await run.dispatch(1);
    if (again.calls.length || again.isEndless || !plan.subject.hasSecond)
      return { ...facts, again, repeated: 1 };
    return { ...facts, again: await run.dispatch(2), repeated: 2 };
  });
}

/** The calls that the app makes when it is left alone, unless it can't be watched for so long. */
export async function runIdly(plan: RunPlan): Promise<BackgroundLog | undefined> {
  try {
    return await inFreshApp(plan, async (run) => {
      // The slowest poll that an episode can see comes twice in this time.
      await run.wait(2 * LONGEST);
      return run.recorder.background.logUntil(run.recorder.time.frame);
    });
  } catch (error) {
    if (error instanceof CannotJudge) return undefined;
    throw error;
  }
}

/** Tries the kinds of payload, and gives the calm run of the one that suits the app best. */
export async function bestCalmRun(plan: ActionPlan): Promise<CalmRun> {
  let best: CalmRun | undefined;
  let refusal: unknown;

  for (const payloads of ['callable', 'object', 'text', 'string'] as const) {
    try {
      const run = await runCalmly({ ...plan, payloads, errors: 'plain' });
      if (!best || scoreOf(run) > scoreOf(best)) best = run;
    } catch (error) {
      if (!(error instanceof CannotJudge)) throw error;
      refusal ??= error;
      continue;
    }
    const { episode, hasReadPlaceholder } = best;
    if (!hasReadPlaceholder || episode.isEndless) break;
    // A `try` may hide a throw on a callable field, so that only a missing call shows it.
    if (payloads === 'callable') continue;
    if (!plan.subject.isMadeUp || (episode.calls.length && !hasThrown(episode))) break;
  }
  if (!best) throw refusal;
  return best;
}

/** A run that makes calls is better than one that doesn't, then one with no throw, then more calls. */
function scoreOf({ episode }: CalmRun): number {
  const kinds = new Set(episode.calls.map(({ name }) => name)).size;
  return kinds && kinds + (hasThrown(episode) ? 0 : 1000);
}
