import { displacedPolls } from './background.js';
import { bestCalmRun, runCalmly, runIdly, type CalmRun } from './calm-run.js';
import { errorText } from './fakes/labels.js';
import { nameActions } from './name-actions.js';
import { findingOf } from './rules/finding.js';
import { judge } from './rules/judge.js';
import { doubt, isFault, RULES, type Doubt, type Fault } from './rules/judgement.js';
import { CannotJudge, type ActionPlan, type RunPlan } from './run-plan.js';
import type { SweepFinding } from './sweep-types.js';

/** What the sweep makes of one entry of `actions`. */
export interface Outcome {
  readonly findings: readonly SweepFinding[];
  readonly doubts: readonly Doubt[];
  /** Whether there was anything to try. */
  readonly wasSwept: boolean;
}

/** Sweeps one action. A finding counts only if it comes a second time, with fuller errors. */
export async function sweepAction(plan: ActionPlan): Promise<Outcome> {
  try {
    const calm = await calmRunOf(plan);
    const judgements = await judge(calm);
    const doubts = judgements.filter((each): each is Doubt => !isFault(each));
    const faults = judgements.filter(isFault);
    const wasSwept = faults.length + calm.episode.calls.length > 0;
    if (!faults.length) return { findings: [], doubts, wasSwept };

    const second = await judge(await runCalmly({ ...calm.plan, errors: 'usual' }));
    const confirmed = new Set(second.filter(isFault).map(({ id }) => id));
    const findings = new Map<string, SweepFinding>();
    for (const fault of faults) {
      if (!confirmed.has(fault.id)) doubts.push(unconfirmed(fault));
      else if (!findings.has(fault.id)) findings.set(fault.id, await describe(calm.plan, fault));
    }
    return { findings: [...findings.values()], doubts, wasSwept };
  } catch (error) {
    if (!(error instanceof CannotJudge)) throw error;
    return { findings: [], doubts: [doubt(RULES, error.message)], wasSwept: false };
  }
}

async function calmRunOf(plan: ActionPlan): Promise<CalmRun> {
  const calm = await bestCalmRun(plan);
  const { options, idle } = plan;
  // With none given, epics get `undefined`, as in a store. One that takes them apart needs an object.
  const hasNoDependencies = !options.store && options.dependencies === undefined;
  if (hasNoDependencies && errorText(calm.startUpThrow?.error).startsWith('TypeError'))
    return calmRunOf({ ...plan, options: { ...options, dependencies: {} } });
  const { ongoing, background } = calm.episode;
  // An idle run that gave no log has counted too: it would only be cut off again.
  if ((ongoing.size || background.frames.size) && !('log' in idle))
    idle.log = await runIdly(calm.plan);
  // Calls that go on may be a poll's, whose timer the action has only put back.
  const polls = ongoing.size && idle.log ? displacedPolls(idle.log, calm.episode) : undefined;
  return polls?.size ? bestCalmRun({ ...plan, polls }) : calm;
}

async function describe(plan: RunPlan, fault: Fault): Promise<SweepFinding> {
  await nameActions(plan, fault.episode);
  return findingOf(fault, plan.options.store !== undefined);
}

function unconfirmed({ id, rule }: Fault): Doubt {
  return doubt(
    [rule],
    `"${id}" didn't come again with errors like those of the usual clients. Give the app's real errors with \`error\`.`,
  );
}
