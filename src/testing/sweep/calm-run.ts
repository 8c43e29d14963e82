import { hasThrown, isSettled, type Episode, type Thrown } from './episode.js';
import { CannotJudge, inFreshRuntime, type RunPlan } from './run.js';

/** The run in which every call succeeds. */
export interface CalmRun {
  readonly plan: RunPlan;
  readonly episode: Episode;
  /** What followed when the action came again, if the app had settled. */
  readonly again: Episode | undefined;
  /** The action that came again: the same one, or the second where the app skips a repeat. */
  readonly repeated: 1 | 2;
  /** The labels of the last fields that the app read from placeholders. */
  readonly leaves: ReadonlySet<string>;
  readonly hasReadPlaceholder: boolean;
  readonly startUpThrow: Thrown | undefined;
}

export function runCalmly(plan: RunPlan): Promise<CalmRun> {
  return inFreshRuntime(plan, async (run) => {
    const episode = await run.dispatch(1);
    const { placeholders, startUpThrow } = run;
    const leaves = new Set(placeholders.leaves);
    const facts = { plan, episode, leaves, hasReadPlaceholder: placeholders.wasRead, startUpThrow };
    if (!episode.calls.length || !isSettled(episode))
      return { ...facts, again: undefined, repeated: 1 };

    const again = await run.dispatch(1);
    if (again.calls.length || !plan.subject.hasSecond) return { ...facts, again, repeated: 1 };
    return { ...facts, again: await run.dispatch(2), repeated: 2 };
  });
}

/** Tries the kinds of payload, and gives the calm run of the one that suits the app best. */
export async function bestCalmRun(plan: Omit<RunPlan, 'payloads'>): Promise<CalmRun> {
  let best: CalmRun | undefined;
  let refusal: unknown;

  for (const payloads of ['callable', 'object', 'text', 'string'] as const) {
    try {
      const run = await runCalmly({ ...plan, payloads });
      if (!best || scoreOf(run) > scoreOf(best)) best = run;
    } catch (error) {
      if (!(error instanceof CannotJudge)) throw error;
      refusal ??= error;
      continue;
    }
    const { episode, hasReadPlaceholder } = best;
    if (!hasReadPlaceholder || episode.ending === 'cut off') break;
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
