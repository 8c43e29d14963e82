import type { CalmRun } from './calm-run.js';
import {
  failedCalls,
  type CallRecord,
  type Episode,
  type EpisodePlan,
  type Thrown,
} from './episode.js';
import { QUIET } from './rest.js';
import type { RunPlan } from './run-plan.js';
import { inFreshApp } from './run.js';

/** Of the calls that one action makes, so many of each kind are made to fail, and so many in all. */
const MOST_OF_A_KIND = 5;
const MOST_FAILED = 30;

/** A run in which a call was to fail. */
export interface FailureRun {
  readonly episode: Episode;
  /** What followed when the action came again, and every call succeeded. */
  readonly again: Episode | undefined;
  /** The errors that the sweep made. */
  readonly errors: ReadonlySet<unknown>;
  /** Whether the app asked what class such an error has. */
  readonly hasCheckedClass: boolean;
  readonly hasReadStatus: boolean;
  readonly backgroundThrow: Thrown | undefined;
}

/** The calls that are to fail. Of the same call made many times, as by a poll, the first two do. */
export function callsToFail({ calls }: Episode): CallRecord[] {
  const chosen: CallRecord[] = [];
  for (const call of calls) {
    const ofItsKind = chosen.filter(({ key }) => key === call.key);
    const isRepeat = ofItsKind.filter(({ text }) => text === call.text).length >= 2;
    if (!isRepeat && ofItsKind.length < MOST_OF_A_KIND) chosen.push(call);
  }
  return chosen.slice(0, MOST_FAILED);
}

/** Makes one call of the calm run fail, in each way that it can. */
export async function runFailures(calm: CalmRun, call: CallRecord): Promise<FailureRun[]> {
  const { plan, episode } = calm;
  const runs: FailureRun[] = [];
  for (const result of call.kind === 'http'
    ? (['error', 'status'] as const)
    : (['error'] as const)) {
    const failure = { fail: { index: episode.calls.indexOf(call), result } };
    const run = await runFailure(plan, calm, failure);
    // An app that knows a 500 when it sees one also knows what the server puts in it.
    const knowsBody = plan.errors === 'usual' && run.hasReadStatus;
    runs.push(
      knowsBody
        ? await runFailure({ ...plan, errors: 'every field in a 500' }, calm, failure)
        : run,
    );
  }
  return runs;
}

function runFailure(plan: RunPlan, calm: CalmRun, failure: EpisodePlan): Promise<FailureRun> {
  return inFreshApp(plan, async (run) => {
    const episode = await run.dispatch(1, failure);
    const { hasCheckedClass, errors } = run.recorder.replies;
    const { hasReadStatus } = run.server;
    let again: Episode | undefined;
    if (failedCalls(episode).length && !episode.isEndless) {
      // Later actions may wait behind a call that is being tried again, so it succeeds first.
      if (episode.ongoing.size) await run.wait(QUIET);
      again = await run.dispatch(calm.repeated);
    }
    const { backgroundThrow } = run.recorder;
    return { episode, again, errors, hasCheckedClass, hasReadStatus, backgroundThrow };
  });
}
