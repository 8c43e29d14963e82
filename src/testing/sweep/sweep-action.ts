import { bestCalmRun, runCalmly, type CalmRun } from './calm-run.js';
import { failedCalls, isSettled, type Episode } from './episode.js';
import type { ServerPlan } from './fake-server.js';
import { doubtCalmThrow, doubtCaughtThrow, judgeCrash, judgeOutput } from './rules/crash.js';
import type { Failure } from './rules/excuses.js';
import { judgeDeaf, type Repeated } from './rules/deaf.js';
import { errorText, isFinding, type Judgement } from './rules/finding.js';
import { judgeActionLoop, judgeAnswerLoop, judgeRetryLoop } from './rules/loop.js';
import { judgeLost } from './rules/lost.js';
import { doubtStuckOnSuccess, judgeStuck } from './rules/stuck.js';
import { CannotJudge, inFreshRuntime, type RunPlan } from './run.js';

/** Of the calls that one action makes, so many of each kind are made to fail, and so many in all. */
const MOST_OF_A_KIND = 5;
const MOST_FAILED = 30;

/** What the sweep makes of one entry of `actions`. */
export interface Outcome {
  readonly judgements: readonly Judgement[];
  /** Whether there was anything to try. */
  readonly wasSwept: boolean;
}

/** Sweeps one action. A finding counts only if it comes a second time, with fuller errors. */
export async function sweepAction(plan: Omit<RunPlan, 'payloads' | 'errors'>): Promise<Outcome> {
  try {
    const calm = await bestCalmRun({ ...plan, errors: 'plain' });
    const first = await judge(calm);
    const hasFindings = first.some(isFinding);
    const wasSwept = hasFindings || calm.episode.calls.length > 0;
    if (!hasFindings) return { judgements: first, wasSwept };

    const second = await judge(await runCalmly({ ...calm.plan, errors: 'usual' }));
    const confirmed = new Set(second.filter(isFinding).map(({ id }) => id));
    const judgements = first.map((each) =>
      !isFinding(each) || confirmed.has(each.id)
        ? each
        : {
            doubt: `"${each.id}" didn't come again with errors like those of the usual clients. Give the app's real errors with \`error\`.`,
          },
    );
    return { judgements, wasSwept };
  } catch (error) {
    if (!(error instanceof CannotJudge)) throw error;
    return { judgements: [{ doubt: error.message }], wasSwept: false };
  }
}

async function judge(calm: CalmRun): Promise<Judgement[]> {
  const { plan, episode } = calm;
  const actionLoop = judgeActionLoop(episode);
  if (actionLoop) return [actionLoop];

  const judgements = [
    judgeOutput(episode),
    doubtCalmThrow(episode),
    await judgeAnswerLoop(plan, episode, calm.leaves),
  ];
  for (const failure of failuresOf(episode))
    judgements.push(...(await judgeFailure(calm, failure)));
  judgements.push(await judgeLost(plan, episode));

  const given = judgements.filter((each) => each !== undefined);
  return given.length || episode.calls.length ? given : [{ doubt: noCall(calm) }];
}

/** Each call fails in turn. Of the same call made many times, as by a poll, the first two do. */
function failuresOf({ calls }: Episode): ServerPlan[] {
  const chosen: Episode['calls'] = [];
  for (const call of calls) {
    const ofItsKind = chosen.filter(({ key }) => key === call.key);
    const isRepeat = ofItsKind.filter(({ text }) => text === call.text).length >= 2;
    if (!isRepeat && ofItsKind.length < MOST_OF_A_KIND) chosen.push(call);
  }
  return chosen.slice(0, MOST_FAILED).flatMap((call) => {
    const endings = call.kind === 'http' ? (['error', 'status'] as const) : (['error'] as const);
    return endings.map((ending) => ({ fail: { index: calls.indexOf(call), ending } }));
  });
}

async function judgeFailure(
  calm: CalmRun,
  failure: ServerPlan,
): Promise<(Judgement | undefined)[]> {
  const { plan, repeated } = calm;
  const run = await runFailure(plan, calm, failure);
  // An app that knows a 500 when it sees one also knows what the server puts in it.
  const failed =
    plan.errors === 'usual' && run.hasReadStatus
      ? await runFailure({ ...plan, errors: 'every field in a 500' }, calm, failure)
      : run;
  const { episode } = failed;
  if (!failedCalls(episode).length) return [];

  const loop = judgeActionLoop(episode) ?? judgeRetryLoop(episode);
  if (loop) return [loop];
  if (episode.thrown.length) return [await judgeCrash(calm, failed)];
  if (episode.ending === 'disturbed')
    return [
      { doubt: 'Something in the background throws, so only crashes and loops were looked for.' },
    ];

  const left = [
    await judgeDeaf(plan, repeated, calm, failed),
    ...judgeStuck(calm.episode, episode),
  ];
  const doubt = left.some(Boolean) && (await doubtCaughtThrow(calm, failed));
  return doubt ? [doubt] : [...left, doubtStuckOnSuccess(calm.episode, episode)];
}

interface FailureRun extends Failure, Repeated {
  readonly hasReadStatus: boolean;
}

function runFailure(plan: RunPlan, calm: CalmRun, failure: ServerPlan): Promise<FailureRun> {
  return inFreshRuntime(plan, async (run) => {
    const episode = await run.dispatch(1, failure);
    const isRepeated = isSettled(episode) && Boolean(calm.again?.calls.length);
    const again = isRepeated ? await run.dispatch(calm.repeated) : undefined;
    const { errors, hasCheckedClass } = run.replies;
    const { hasReadStatus } = run.server;
    return { episode, again, plan: failure, errors, hasCheckedClass, hasReadStatus };
  });
}

function noCall({ startUpThrow }: CalmRun): string {
  if (!startUpThrow) return 'It makes no call.';
  return `It makes no call. As the app started, it threw ${errorText(startUpThrow.error)}`;
}
