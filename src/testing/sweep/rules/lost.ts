import { expectNoPromise } from '../../../base/mistake.js';
import { answersTo, type Episode } from '../episode.js';
import { inFreshRuntime, type RunPlan } from '../run.js';
import { finding, type Judgement } from './finding.js';

/** The second action comes so long after the first one's call. */
const GAP = 11;
/** How long that call is still in flight once the second action could have made its own. */
const OVERLAP = 200;
const MOST_TRIED = 5;

/** Whether a second action with another input makes the app let go of a write. */
export async function judgeLost(plan: RunPlan, calm: Episode): Promise<Judgement | undefined> {
  const { writes } = plan.options;
  const written = calm.calls.filter(({ name, args }) =>
    expectNoPromise(writes?.({ name, args }), 'writes'),
  );
  if (written.length && !plan.subject.hasSecond) {
    return plan.subject.isMadeUp
      ? undefined
      : {
          doubt: 'To look for a lost write, list a second action of this type, with another input.',
        };
  }
  for (const call of written.slice(0, MOST_TRIED)) {
    const judgement = await judgeWrite(plan, calm.calls.indexOf(call), call.began - calm.began);
    if (judgement) return judgement;
  }
  return undefined;
}

/** Holds one call back, with and without a second action. It begins `lead` ms after its action. */
async function judgeWrite(
  plan: RunPlan,
  index: number,
  lead: number,
): Promise<Judgement | undefined> {
  const hold = { index, delay: lead + OVERLAP };
  const alone = await inFreshRuntime(plan, (run) => run.dispatch(1, { hold }));
  const raced = await inFreshRuntime(plan, (run) =>
    run.dispatch(1, { hold, secondAfter: lead + GAP }),
  );
  const [unraced, call] = [alone.calls[index], raced.calls[index]];
  if (unraced?.end?.how !== 'success' || !call?.end) return undefined;

  const isAbandoned = call.end.how === 'abandoned';
  const answers = answersTo(unraced, alone);
  if (!isAbandoned && (!answers.length || answersTo(call, raced).length)) return undefined;
  // A throw on a placeholder restarts the epic, which lets go of all its calls.
  const ended = call.end.frame;
  if (raced.thrown.some(({ frame, inEpic }) => inEpic && frame <= ended)) return undefined;

  // Nothing is lost if a later call carries the first input too.
  const carriesFirst = (text: string): boolean =>
    text === call.text || (text.includes('payload1') && text.includes('payload2'));
  const later = raced.calls.slice(index + 1).filter(({ name }) => name === call.name);
  if (later.some(({ text }) => carriesFirst(text))) return undefined;

  return finding('lost', raced, {
    problem: `A second "${raced.action.type}" makes the app ${isAbandoned ? 'abandon' : 'ignore the answer of'} ${call.name}, which is a write.`,
    mend: "Use concatMap or mergeMap in place of switchMap, or give the request a concurrency other than 'switch'.",
    then: [`The app never learns whether ${call.text} was stored.`],
    call,
    epic: answers[0]?.epic,
  });
}
