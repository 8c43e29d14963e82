import type { CalmRun } from '../calm-run.js';
import { answersTo, failedCalls, type CallRecord, type Episode } from '../episode.js';
import type { FailureRun } from '../failure-run.js';
import { errorText } from '../fakes/labels.js';
import { inFreshApp } from '../run.js';
import { newThrows } from './excuses.js';
import { afterFailure, doubt, fault, type Judgement } from './judgement.js';
import { whyInterrupted, whyUnfinished } from './obstacles.js';

/** Whether the action is no longer heard after a failure. */
export async function judgeDeaf(
  calm: CalmRun,
  failure: FailureRun,
): Promise<Judgement | undefined> {
  const { episode, again } = failure;
  const [failed] = failedCalls(episode);
  if (!failed) return undefined;
  const unfinished = whyUnfinished(calm.episode, episode);
  if (!again) return doubt(['deaf'], unfinished ?? `${afterFailure(episode)}, it never rests.`);

  // A poll that outlives its failures is no more deaf than one that never fails.
  const isPoll = calm.episode.ongoing.has(failed.key) && episode.ongoing.has(failed.key);
  if (isPoll && !calm.again?.calls.length) return undefined;
  const answered = calm.again?.calls.length ? calm.again : calm.episode;
  if (!lacksCallOf(answered, again, failed)) return undefined;
  // If a fresh app makes no call either, the state forbids it, and that may be meant.
  const plan = { ...calm.plan, from: again.states };
  const fresh = await inFreshApp(plan, (run) => run.dispatch(calm.repeated));
  if (!lacksCallOf(fresh, again, failed)) return undefined;

  const obstacle = unfinished ?? whySilent(calm, failure, again);
  if (obstacle !== undefined) return doubt(['deaf'], obstacle);

  const { type } = episode.action;
  const succeeded = calm.episode.calls[episode.calls.indexOf(failed)];
  return fault('deaf', episode, {
    problem: `${afterFailure(episode)}, the app no longer answers "${type}", though it does after a success.`,
    mend: 'A catchError on the outer stream ends the epic: move it inside the mergeMap or switchMap.',
    then: [`Dispatch "${type}" again.`, `The app doesn't call ${failed.name}.`],
    call: failed,
    epic: succeeded && answersTo(succeeded, calm.episode)[0]?.epic,
  });
}

/** Whether `again` lacks a call that `other` has. Another epic may still be calling in both. */
function lacksCallOf(other: Episode, again: Episode, failed: CallRecord): boolean {
  const has = ({ calls }: Episode, key: string): boolean => calls.some((call) => call.key === key);
  if (!again.calls.length) return other.calls.length > 0;
  return (
    again.calls.every(({ key }) => has(other, key)) &&
    other.calls.some(({ name, key }) => name === failed.name && !has(again, key))
  );
}

/** What, other than the way that the failure was handled, may have made the app silent. */
function whySilent(calm: CalmRun, failure: FailureRun, again: Episode): string | undefined {
  const { episode, backgroundThrow } = failure;
  if (newThrows(episode, calm.episode, 'thrown').length) return whyInterrupted(episode);
  if (!calm.again?.calls.length) return 'It makes no call a second time, even after a success.';
  const [thrown] = newThrows(again, calm.episode, 'thrown');
  if (thrown) return `When it comes again after a failure, it throws ${errorText(thrown.error)}`;
  // The calm run shows only that the app outlives what was thrown before its second dispatch.
  if (backgroundThrow && backgroundThrow.frame > calm.again.began && !again.calls.length)
    return `Something in the background throws ${errorText(backgroundThrow.error)}`;
  return undefined;
}
