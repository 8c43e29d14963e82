import type { CalmRun } from '../calm-run.js';
import { failedCalls, hasThrown, type CallRecord, type Episode } from '../episode.js';
import { callsToFail, runFailures, type FailureRun } from '../failure-run.js';
import { errorText } from '../fakes/labels.js';
import { doubtCalmThrow, judgeCrash, judgeOutput } from './crash.js';
import { judgeDeaf } from './deaf.js';
import { adviceOnOldEpics, excuseForCaughtThrow } from './excuses.js';
import { afterFailure, doubt, isFault, NO_CALL, RULES, type Judgement } from './judgement.js';
import { judgeActionLoop, judgeAnswerLoop, judgeRetryLoop } from './loop.js';
import { judgeLost } from './lost.js';
import { doubtStuckOnSuccess, judgeStuck } from './stuck.js';

const AFTER_A_FAILURE = ['crash', 'deaf', 'stuck', 'loop'] as const;

/**
 * Applies every rule to one action. A rule says nothing only if it has seen that the app is right.
 * Where it can't tell, it gives a doubt.
 */
export async function judge(calm: CalmRun): Promise<Judgement[]> {
  const { plan, episode } = calm;
  const loop = await judgeActionLoop(plan, episode);
  if (loop) {
    const others = RULES.filter((rule) => rule !== 'loop');
    return [loop, doubt(others, 'Its actions go round for ever.')];
  }

  const judgements = [
    ...blindSpotsOf(episode),
    ...doubtFlushedCalls(calm),
    judgeOutput(episode),
    doubtCalmThrow(calm),
    await judgeAnswerLoop(plan, episode, calm.leaves),
  ];
  const chosen = callsToFail(episode);
  for (const call of chosen) {
    for (const failure of await runFailures(calm, call))
      judgements.push(...(await judgeFailure(calm, call, failure)));
  }
  judgements.push(doubtUntried(episode, chosen), ...(await judgeLost(plan, episode)));

  const given = judgements.filter((each) => each !== undefined);
  return given.length || episode.calls.length ? given : [doubt([], noCall(calm))];
}

async function judgeFailure(
  calm: CalmRun,
  call: CallRecord,
  failure: FailureRun,
): Promise<(Judgement | undefined)[]> {
  const { episode } = failure;
  if (!failedCalls(episode).length) return [doubtNoFailure(call, episode)];

  const loop = (await judgeActionLoop(calm.plan, episode)) ?? judgeRetryLoop(episode);
  if (loop) return [loop, doubt(['deaf', 'stuck'], `${afterFailure(episode)}, it loops.`)];

  const left = [await judgeDeaf(calm, failure), ...judgeStuck(calm, failure)];
  // A handler's throw that the app catches further out still leaves the handler's work undone.
  const hasFault = left.some((each) => each && isFault(each));
  const excuse = hasFault && (await excuseForCaughtThrow(calm, failure));
  return [
    ...blindSpotsOf(episode),
    await judgeCrash(calm, failure),
    ...left.map((each) => (excuse && each && isFault(each) ? doubt([each.rule], excuse) : each)),
    doubtStuckOnSuccess(calm.episode, episode),
  ];
}

/** A call that the app itself always abandons has no failure to be judged. */
function doubtNoFailure(call: CallRecord, episode: Episode): Judgement | undefined {
  const isAbandoned = call.end?.how === 'abandoned';
  if (isAbandoned && !hasThrown(episode) && !episode.disturbance) return undefined;
  return doubt(
    AFTER_A_FAILURE,
    isAbandoned
      ? `A throw ends ${call.name} before it can fail.`
      : `It called ${call.name} in one run and not in the next. The app may keep something outside its store, such as a cache in a module.`,
  );
}

function doubtUntried({ calls }: Episode, chosen: readonly CallRecord[]): Judgement | undefined {
  const untried = calls.find(({ text }) => !chosen.some((call) => call.text === text));
  if (!untried) return undefined;
  const why = `It makes too many calls for each to fail. The first that didn't was ${untried.text}.`;
  return doubt(AFTER_A_FAILURE, why);
}

/** A timer from start-up, such as `bufferTime`'s, may make a call for the action, which looks like background. */
function doubtFlushedCalls({ plan: { idle }, episode }: CalmRun): Judgement[] {
  const { frames, until } = episode.background;
  const isDuring = (frame: number): boolean => frame >= episode.began && frame <= until;
  return [...frames]
    .filter(([key, calls]) => idle.log?.frames.has(key) === false && calls.some(isDuring))
    .map(([key]) =>
      doubt(
        RULES,
        `It leads to ${key} by a timer from start-up, so that call wasn't made to fail.`,
      ),
    );
}

function blindSpotsOf({ blindSpots }: Episode): Judgement[] {
  return [...blindSpots].map((sentence) => doubt(RULES, sentence));
}

function noCall({ startUpThrow }: CalmRun): string {
  if (!startUpThrow) return NO_CALL;
  const text = errorText(startUpThrow.error);
  return `${NO_CALL} As the app started, it threw ${text}${adviceOnOldEpics(text)}`;
}
