import { answersTo, failedCalls, isSettled, type Episode } from '../episode.js';
import { inFreshRuntime, type RunPlan } from '../run.js';
import { afterFailure, finding, type Judgement } from './finding.js';

/** An episode, and the one that followed when the action was dispatched again. */
export interface Repeated {
  readonly episode: Episode;
  readonly again: Episode | undefined;
}

/** Whether the action is no longer heard after a failure. `which` action was the second one. */
export async function judgeDeaf(
  plan: RunPlan,
  which: 1 | 2,
  calm: Repeated,
  { episode, again }: Repeated,
): Promise<Judgement | undefined> {
  const [failed] = failedCalls(episode);
  if (!failed || !again || !isSettled(again) || !calm.again) return undefined;

  /** Whether `other` has a call that the second dispatch lacks. Another epic may still be calling. */
  const hasMore = ({ calls }: Episode): boolean => {
    const has = (list: Episode['calls'], key: string): boolean =>
      list.some((call) => call.key === key);
    if (!again.calls.length) return calls.length > 0;
    return (
      again.calls.every(({ key }) => has(calls, key)) &&
      calls.some(({ name, key }) => name === failed.name && !has(again.calls, key))
    );
  };
  if (!hasMore(calm.again)) return undefined;
  // If a fresh runtime makes no call either, the state forbids it, and that may be meant.
  const from = { state: again.states[0] };
  if (!hasMore(await inFreshRuntime({ ...plan, from }, (run) => run.dispatch(which))))
    return undefined;

  const { type } = episode.action;
  const succeeded = calm.episode.calls[episode.calls.indexOf(failed)];
  return finding('deaf', episode, {
    problem: `${afterFailure(episode)}, the app no longer answers "${type}", though it does after a success.`,
    mend: 'A catchError on the outer stream ends the epic: move it inside the mergeMap or switchMap.',
    then: [`Dispatch "${type}" again.`, `The app doesn't call ${failed.name}.`],
    call: failed,
    epic: succeeded && answersTo(succeeded, calm.episode)[0]?.epic,
  });
}
