import type { CalmRun } from '../calm-run.js';
import { failedCalls, isSlip, type Episode, type Thrown } from '../episode.js';
import type { FailureRun } from '../failure-run.js';
import { errorText } from '../fakes/labels.js';
import { adviceOnOldEpics, excuseFor, newThrows, NO_STREAM } from './excuses.js';
import { afterFailure, doubt, fault, type Judgement } from './judgement.js';

const CATCH_IT =
  'Catch it around the call, with catchError inside the mergeMap or switchMap, and emit a failure action.';
const RETURN_A_STREAM = 'Have catchError return a stream, such as of(failed(error)).';
const CHECK_THE_ERROR =
  'Check that a field is there before reading from it: a network error has no response, and the body of a 500 has no data.';
const CHECK_THE_CALL =
  "The handler calls something that isn't a function. Check its name and its import, or that every error has that method.";

/** An output that is no action is a fault in any run, unless the fakes may have made it. */
export function judgeOutput(episode: Episode): Judgement | undefined {
  const refused = episode.thrown.filter(({ kind }) => kind === 'no action');
  const thrown = refused.find((each) => !each.doubt) ?? refused[0];
  return thrown && outputJudgement(episode, thrown);
}

/** A throw in the calm run is no finding, since a placeholder may be to blame. */
export function doubtCalmThrow({ episode, startUpThrow }: CalmRun): Judgement | undefined {
  const thrown = episode.thrown.find(({ kind }) => !kind) ?? episode.slips[0];
  if (!thrown) return undefined;
  const text = errorText(thrown.error);
  const advice = adviceOnOldEpics(text);
  const isAnyAction = advice || (startUpThrow && errorText(startUpThrow.error) === text);
  const why = isAnyAction
    ? 'The app throws whatever the action is'
    : 'It throws with no failed call, and a placeholder may be to blame';
  return doubt(['crash'], `${why}: ${text}${advice}`);
}

/** Whether something throws after a failure that didn't in the calm run. */
export async function judgeCrash(
  calm: CalmRun,
  failure: FailureRun,
): Promise<Judgement | undefined> {
  const { episode, errors } = failure;
  const [thrown] = newThrows(episode, calm.episode, 'thrown');
  if (!thrown) return undefined;
  if (thrown.kind === 'no action') return outputJudgement(episode, thrown);

  const { error, epic } = thrown;
  const text = errorText(error);
  const excuse = await excuseFor(thrown, calm, failure);
  if (excuse) return doubt(['crash'], excuse);

  const isUncaught = errors.has(error) || !isSlip(error);
  return fault('crash', episode, {
    problem: `${afterFailure(episode)}, ${isUncaught ? 'nothing catches the error' : 'the code that handles the failure throws'}.`,
    mend: isUncaught ? CATCH_IT : mendOfHandler(text),
    then: [`${epic === undefined ? 'The app' : `The epic "${epic}"`} throws ${text}`],
    call: failedCalls(episode)[0],
    epic,
    error,
  });
}

function mendOfHandler(thrown: string): string {
  if (NO_STREAM.test(thrown)) return RETURN_A_STREAM;
  return thrown.endsWith('is not a function') ? CHECK_THE_CALL : CHECK_THE_ERROR;
}

function outputJudgement(episode: Episode, thrown: Thrown): Judgement {
  const { error, epic } = thrown;
  if (thrown.doubt)
    return doubt(['crash'], `An epic emits something that is no action, but ${thrown.doubt}.`);
  const [call] = failedCalls(episode);
  return fault('crash', episode, {
    problem: `${call ? `${afterFailure(episode)}, an` : 'An'} epic emits something that is no action.`,
    mend: 'Return an action from map, or end with ignoreElements() to emit nothing.',
    then: [`The store refuses the output: ${errorText(error)}`],
    call,
    epic,
    error,
  });
}
