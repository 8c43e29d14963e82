import type { CalmRun } from '../calm-run.js';
import { failedCalls, hasThrown, type Episode, type Thrown } from '../episode.js';
import type { FailureRun } from '../failure-run.js';
import { errorText, labelOf } from '../fakes/labels.js';
import { inFreshApp } from '../run.js';
import { valueAt } from './busy-values.js';
import { afterFailure } from './judgement.js';

/** Errors that the engine raises at a value which isn't what the code expected. */
const WRONG_VALUE = /^(Type|Range|Syntax|DataClone)Error:/;
export const NO_STREAM = /where a stream was expected/;
const MISSING_GLOBAL =
  /^ReferenceError: .*\b(window|self|document|navigator|location|history|alert|confirm|prompt|open|(local|session)Storage|indexedDB|Notification|Audio|Image|chrome|browser|gtag|ga|dataLayer|__\w+__)\b/;
/** Where an answer tells of a failure, as in `{ data, error }`. */
const RESULT_FIELD = /^answer_(err|error|is(Ok|Err|Left|Right)\w*)$/;
/** What Redux Toolkit's check throws, and redux-immutable-state-invariant. */
const MUTATION = /A state mutation was detected .*? in the path:? ['`]?([^'`\s]+)/;

/** Words to put after an error that says that the epics are those of redux-observable 1 or older. */
export function adviceOnOldEpics(thrown: string): string {
  return /\.ofType is not a function/.test(thrown)
    ? ". Its epics need redux-observable 1, so sweep the app's own store, with `store`."
    : '';
}

/** What was thrown in an episode and not in the calm one, whether the app caught it or not. */
export function newThrows(episode: Episode, calm: Episode, which: 'thrown' | 'slips'): Thrown[] {
  const old = new Set([...calm.thrown, ...calm.slips].map(({ error }) => errorText(error)));
  return episode[which].filter(({ kind, error }) => kind !== 'loop' && !old.has(errorText(error)));
}

/** Says what was thrown after a failure and why that may be the sweep's doing, if it may. */
export async function excuseFor(
  thrown: Thrown,
  calm: CalmRun,
  failure: FailureRun,
): Promise<string | undefined> {
  const why = await whyOurs(thrown, calm, failure);
  return why && `${afterFailure(failure.episode)}, it throws ${errorText(thrown.error)}. ${why}`;
}

/** As `excuseFor`, for a throw that the app has caught. */
export async function excuseForCaughtThrow(
  calm: CalmRun,
  failure: FailureRun,
): Promise<string | undefined> {
  const [slip] = newThrows(failure.episode, calm.episode, 'slips');
  return slip && excuseFor(slip, calm, failure);
}

async function whyOurs(
  thrown: Thrown,
  calm: CalmRun,
  failure: FailureRun,
): Promise<string | undefined> {
  if (failure.errors.has(thrown.error)) return excuseForUncaught(calm, failure);
  const text = errorText(thrown.error);
  if (MISSING_GLOBAL.test(text)) return 'That global may be there in a browser.';
  if (isPlaceholderMutation(text, failure.episode))
    return 'A placeholder gains each field that is read. Give a whole action or `answer`, or switch the check off.';
  if (mayLackSomething(text, calm) && (await throwsAnyway(thrown, calm, failure)))
    return 'The error is not to blame, so it may need a state or a dependency that the sweep lacks.';
  return undefined;
}

function isPlaceholderMutation(text: string, { states }: Episode): boolean {
  const path = MUTATION.exec(text)?.[1]?.split('.') ?? [];
  return path.some((_, at) =>
    states.some((state) => labelOf(valueAt(state, path.slice(0, at))) !== undefined),
  );
}

function excuseForUncaught(calm: CalmRun, failure: FailureRun): string | undefined {
  if (failure.hasCheckedClass) return "It may catch only the app's own class of errors.";
  if (calm.plan.options.error || failedCalls(failure.episode)[0]?.kind === 'http') return undefined;
  const isResult = [...calm.leaves].some((label) => RESULT_FIELD.test(label));
  const isAction = calm.episode.thrown.some(({ isPlaceholder }) => isPlaceholder);
  if (!isResult && !isAction) return undefined;
  return `That service may never fail, since the app ${isResult ? 'looks for an error in its answer' : 'emits its answer as an action'}. If it can, give \`error\`.`;
}

/** Whether the error is one that a missing value can cause. */
function mayLackSomething(text: string, { plan, episode }: CalmRun): boolean {
  if (!WRONG_VALUE.test(text) || NO_STREAM.test(text)) return false;
  // Any field of such a placeholder can be called, so this is a misspelt name.
  const isMisspelt = /\.\w+\)? is not a function/.test(text) && plan.payloads === 'callable';
  return !isMisspelt || hasThrown(episode);
}

/** Tries the failure again, with every field on the error and on the action that was being handled. */
async function throwsAnyway(
  { during }: Thrown,
  calm: CalmRun,
  failure: FailureRun,
): Promise<boolean> {
  const filledType = during === calm.plan.subject.type ? undefined : during;
  const episode = await inFreshApp({ ...calm.plan, errors: 'every field', filledType }, (run) =>
    run.dispatch(1, failure.episode.plan),
  );
  return (['thrown', 'slips'] as const)
    .flatMap((which) => newThrows(episode, calm.episode, which))
    .some(({ error, kind }) => !kind && WRONG_VALUE.test(errorText(error)));
}
