import { failedCalls, type CallRecord, type Episode } from '../episode.js';
import { nameActions } from '../name-actions.js';
import type { RunPlan } from '../run-plan.js';
import { inFreshApp, MOST_CALLS } from '../run.js';
import { afterFailure, doubt, fault, type Judgement } from './judgement.js';

const REPEATS = 20;
const LONG_POLL = /poll|wait|listen|watch|subscri|stream/i;
/** An app may ask again until such a field is right, and a placeholder never is. */
const PROGRESS_FIELD = /^answer.*_(status|state|phase|code|\w*token|expir\w*)$/i;

/** Whether actions go round with no time passing. */
export async function judgeActionLoop(
  plan: RunPlan,
  episode: Episode,
): Promise<Judgement | undefined> {
  const thrown = episode.thrown.find(({ kind }) => kind === 'loop');
  if (!thrown) return undefined;
  await nameActions(plan, episode);
  const types = episode.steps
    .slice(-100)
    .flatMap((step) => (step.kind === 'emitted' && step.type ? `"${step.type}"` : []));
  const listed = types.length ? `: ${[...new Set(types)].sort().join(', ')}` : '';
  const [call] = failedCalls(episode);
  return fault('loop', episode, {
    problem: `${call ? `${afterFailure(episode)}, actions` : 'Actions'} go round for ever with no time passing${listed}.`,
    mend: 'An epic must not emit what it listens for: after tap, add ignoreElements().',
    then: ['And so on, without end.'],
    call,
    epic: thrown.epic,
  });
}

/** Whether a failed call is tried again for ever, with no wait. */
export function judgeRetryLoop(episode: Episode): Judgement | undefined {
  const failed = failedCalls(episode);
  const [call] = failed;
  if (!call || !neverWaits(episode) || failed.length < MOST_CALLS / 5) return undefined;
  // An app that goes on to the next page or item isn't trying again.
  if (failed.filter(({ text }) => text === failed.at(-1)?.text).length < REPEATS) return undefined;
  return fault('loop', episode, {
    problem: `While ${call.name} fails, the app tries it again for ever, with no wait.`,
    mend: 'Give the retries a limit and a delay, as in retry({ count: 3, delay: 1000 }).',
    then: [`And so on: the sweep stopped after ${failed.length} failures.`],
    call,
  });
}

/** Whether each answer repeats its own action and call. `leaves` are the fields that the app read. */
export async function judgeAnswerLoop(
  plan: RunPlan,
  calm: Episode,
  leaves: ReadonlySet<string>,
): Promise<Judgement | undefined> {
  if (calm.isEndless && calm.hasFastTimer)
    return doubt(['loop'], 'Its calls hardly pause, but the pause may be a placeholder.');
  const call = await repeatedCall(plan, calm);
  if (!call) return undefined;
  const { type } = calm.action;
  const problem = `Each answer of ${call.name} leads to "${type}" and to the same call again, with no wait.`;
  if (LONG_POLL.test(`${type} ${call.text}`))
    return doubt(['loop'], `${problem} It may be a long poll.`);

  const blank = new Set([...leaves].filter((label) => label.startsWith('answer')));
  const blanked = { ...plan, blank };
  if (
    [...blank].some((label) => PROGRESS_FIELD.test(label)) ||
    !(await repeatedCall(blanked, await inFreshApp(blanked, (run) => run.dispatch(1))))
  ) {
    const advice = 'A real answer may end that, as a last page does. Give one with `answer`.';
    return doubt(['loop'], `${problem} ${advice}`);
  }

  return fault('loop', calm, {
    problem,
    mend: 'Answer with an action of another type. If it is meant to poll, wait between the calls.',
    then: [`And so on: the sweep stopped after ${calm.calls.length} calls.`],
    call,
  });
}

async function repeatedCall(plan: RunPlan, episode: Episode): Promise<CallRecord | undefined> {
  if (!neverWaits(episode)) return undefined;
  await nameActions(plan, episode);
  const { action, calls, steps } = episode;
  const last = calls.at(-1);
  const echoes = steps.filter((step) => step.kind === 'emitted' && step.type === action.type);
  const isRepeated = calls.filter(({ text }) => text === last?.text).length >= REPEATS;
  return echoes.length >= REPEATS && isRepeated ? last : undefined;
}

/** Whether the calls were cut off, and each of the later ones began as soon as another had ended. */
function neverWaits({ calls, hasFastTimer }: Episode): boolean {
  const ends = new Set(calls.map(({ end }) => end?.how !== 'abandoned' && end?.frame));
  const follows = ({ began }: CallRecord): boolean => ends.has(began);
  return calls.length >= MOST_CALLS && !hasFastTimer && calls.slice(-MOST_CALLS / 2).every(follows);
}
