import { failedCalls, type Episode, type Thrown } from '../episode.js';
import { inFreshRuntime, type EpisodePlan, type RunPlan } from '../run.js';
import { afterFailure, errorText, finding, type Judgement } from './finding.js';

/** Errors that the engine raises at a value which isn't what the code expected. */
const WRONG_VALUE = /^(Type|Range|Syntax|DataClone)Error:/;
const NO_STREAM = /where a stream was expected/;
const MISSING_GLOBAL =
  /^ReferenceError: .*\b(window|self|document|navigator|location|history|alert|confirm|prompt|open|(local|session)Storage|indexedDB|Notification|Audio|Image|chrome|browser|gtag|ga|dataLayer|__\w+__)\b/;

/** An output that is no action is a fault in any run, unless the fakes may have made it. */
export function judgeOutput(episode: Episode): Judgement | undefined {
  const refused = episode.thrown.filter(({ kind }) => kind === 'no action');
  const thrown = refused.find(({ doubt }) => !doubt) ?? refused[0];
  return thrown && outputJudgement(episode, thrown);
}

/** A throw in the calm run is no finding, since a placeholder may be to blame. */
export function doubtCalmThrow(calm: Episode): Judgement | undefined {
  const thrown = calm.thrown.find(({ kind }) => !kind);
  if (!thrown) return undefined;
  return {
    doubt: `It throws with no failed call, and a placeholder may be to blame: ${errorText(thrown.error)}`,
  };
}

/** A run in which a call failed. `errors` are those that the sweep made. */
export interface Failure {
  readonly episode: Episode;
  readonly plan: EpisodePlan;
  readonly errors: ReadonlySet<unknown>;
  readonly hasCheckedClass: boolean;
}

/** Whether something throws after a failure that didn't in the calm run. */
export async function judgeCrash(
  plan: RunPlan,
  calm: Episode,
  failure: Failure,
): Promise<Judgement | undefined> {
  const { episode, errors } = failure;
  const thrown = newThrows(episode, calm)[0];
  if (!thrown) return undefined;
  if (thrown.kind === 'no action') return outputJudgement(episode, thrown);

  const { error, epic } = thrown;
  const text = errorText(error);
  const doubt = (why: string): Judgement => ({
    doubt: `${afterFailure(episode)}, it throws ${text}. ${why}`,
  });
  if (MISSING_GLOBAL.test(text)) return doubt('That global may be there in a browser.');
  if (errors.has(error) && failure.hasCheckedClass)
    return doubt("It may catch only the app's own class of errors.");
  const isUncaught = errors.has(error) || !(WRONG_VALUE.test(text) || /^Reference/.test(text));
  if (
    !isUncaught &&
    mayLackSomething(text, plan, calm) &&
    (await throwsAnyway(plan, calm, failure, thrown))
  )
    return doubt(
      'The error is not to blame, so it may need a state or a dependency that the sweep lacks.',
    );

  return finding('crash', episode, {
    problem: `${afterFailure(episode)}, ${isUncaught ? 'nothing catches the error' : 'the code that handles the failure throws'}.`,
    mend: isUncaught
      ? 'Catch it around the call, with catchError inside the mergeMap or switchMap, and emit a failure action.'
      : NO_STREAM.test(text)
        ? 'Have catchError return a stream, such as of(failed(error)).'
        : "Don't rely on what an error has in it: a network error has no response, and the body of a 500 has no data.",
    then: [`${epic === undefined ? 'The app' : `The epic "${epic}"`} throws ${text}`],
    call: failedCalls(episode)[0],
    epic,
    error,
  });
}

function newThrows(episode: Episode, calm: Episode): Thrown[] {
  const old = new Set(calm.thrown.map(({ error }) => errorText(error)));
  return episode.thrown.filter(({ kind, error }) => kind !== 'loop' && !old.has(errorText(error)));
}

/** Whether the error is one that a missing value can cause. */
function mayLackSomething(text: string, { payloads }: RunPlan, calm: Episode): boolean {
  if (!WRONG_VALUE.test(text) || NO_STREAM.test(text)) return false;
  // Any field of such a placeholder can be called, so this is a misspelt name.
  const isMisspelt = /\.\w+\)? is not a function/.test(text) && payloads === 'callable';
  return !isMisspelt || calm.thrown.length > 0;
}

/** Tries the failure again, with every field on the error and on the action that was being handled. */
async function throwsAnyway(
  plan: RunPlan,
  calm: Episode,
  failure: Failure,
  { during }: Thrown,
): Promise<boolean> {
  const filledType = during === plan.subject.type ? undefined : during;
  const episode = await inFreshRuntime({ ...plan, errors: 'every field', filledType }, (run) =>
    run.dispatch(1, failure.plan),
  );
  return newThrows(episode, calm).some(
    ({ error, kind }) => !kind && WRONG_VALUE.test(errorText(error)),
  );
}

function outputJudgement(episode: Episode, { error, doubt, epic }: Thrown): Judgement {
  if (doubt) return { doubt: `An epic emits something that is no action, but ${doubt}.` };
  const [call] = failedCalls(episode);
  return finding('crash', episode, {
    problem: `${call ? `${afterFailure(episode)}, an` : 'An'} epic emits something that is no action.`,
    mend: 'Return an action from map, or end with ignoreElements() to emit nothing.',
    then: [`The store refuses the output: ${errorText(error)}`],
    call,
    epic,
    error,
  });
}
