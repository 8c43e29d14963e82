import { expectNoPromise } from '../../../base/mistake.js';
import { answersTo, type CallRecord, type Episode } from '../episode.js';
import type { RunPlan } from '../run-plan.js';
import { inFreshApp } from '../run.js';
import { doubt, fault, isFault, type Judgement } from './judgement.js';

/** The second action comes so long after the first one's call. */
const GAP = 11;
/** How long that call is still in flight once the second action could have made its own. */
const OVERLAP = 200;
const MOST_TRIED = 5;

/** Whether a second action with another input makes the app let go of a write. */
export async function judgeLost(plan: RunPlan, calm: Episode): Promise<Judgement[]> {
  const { options, subject } = plan;
  const written = calm.calls.filter(({ name, args }) =>
    expectNoPromise(options.writes?.({ name, args }), 'writes'),
  );
  // A creator that takes no input has no second one to lose the first to.
  if (!written.length || (subject.isMadeUp && !subject.hasSecond)) return [];
  if (!subject.hasSecond) {
    const why = 'To look for a lost write, list a second action of this type, with another input.';
    return [doubt(['lost'], why)];
  }

  const doubts: Judgement[] = [];
  for (const call of written.slice(0, MOST_TRIED)) {
    const judgement = await judgeWrite(plan, calm, call);
    if (judgement && isFault(judgement)) return [judgement];
    if (judgement) doubts.push(judgement);
  }
  if (written.length <= MOST_TRIED) return doubts;
  return [...doubts, doubt(['lost'], `Only its first ${MOST_TRIED} writes were raced.`)];
}

/** Holds one call of the calm episode back, with and without a second action. */
async function judgeWrite(
  plan: RunPlan,
  calm: Episode,
  write: CallRecord,
): Promise<Judgement | undefined> {
  const [index, lead] = [calm.calls.indexOf(write), write.began - calm.began];
  const hold = { index, delay: lead + OVERLAP };
  const alone = await inFreshApp(plan, (run) => run.dispatch(1, { hold }));
  const raced = await inFreshApp(plan, (run) => run.dispatch(1, { hold, secondAfter: lead + GAP }));
  const [unraced, call] = [alone.calls[index], raced.calls[index]];
  if (unraced?.end?.how !== 'success' || !call?.end)
    return doubt(['lost'], `It doesn't wait for a slow ${write.name}, even with no second action.`);

  const isAbandoned = call.end.how === 'abandoned';
  const answers = answersTo(unraced, alone);
  if (!isAbandoned && (!answers.length || answersTo(call, raced).length)) return undefined;
  // An epic that throws lets go of all its calls. RxJS may tell of the throw one frame later.
  const latest = call.end.frame + 1;
  if ([...raced.thrown, raced.disturbance].some((it) => it?.inEpic && it.frame <= latest))
    return doubt(['lost'], `An epic throws while ${call.name} is in flight.`);

  // Nothing is lost if a later call carries the first input too.
  const carriesFirst = (text: string): boolean =>
    text === call.text || (text.includes('payload1') && text.includes('payload2'));
  const later = raced.calls.slice(index + 1).filter(({ name }) => name === call.name);
  if (later.some(({ text }) => carriesFirst(text))) return undefined;

  return fault('lost', raced, {
    problem: `A second "${raced.action.type}" makes the app ${isAbandoned ? 'abandon' : 'ignore the answer of'} ${call.name}, which is a write.`,
    mend: "Use concatMap or mergeMap in place of switchMap, or give the request a concurrency other than 'switch'.",
    then: [`The app never learns whether ${call.text} was stored.`],
    call,
    epic: answers[0]?.epic,
  });
}
