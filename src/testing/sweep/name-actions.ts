import type { Episode, Happening } from './episode.js';
import type { RunPlan } from './run-plan.js';
import { inFreshApp } from './run.js';

type Emitted = Extract<Happening, { kind: 'emitted' }>;

/**
 * Fills in the types of the actions that the app's own store emitted. Only a reducer sees them, so
 * the episode is played again under one that gives back the recorded states.
 */
export async function nameActions(plan: RunPlan, episode: Episode): Promise<void> {
  if (!episode.steps.some((step) => step.kind === 'emitted' && step.type === undefined)) return;
  const replayed = emittedByTime(
    await inFreshApp({ ...plan, from: episode.states }, (run) => run.dispatch(1, episode.plan)),
  );
  for (const [time, steps] of emittedByTime(episode)) {
    const twins = replayed.get(time);
    // The replay has taken another course, as it does where the app's reducer threw.
    if (twins?.length !== steps.length) return;
    for (const [at, step] of steps.entries()) step.type = twins[at]?.type;
  }
}

function emittedByTime({ steps, began }: Episode): Map<number, Emitted[]> {
  const byTime = new Map<number, Emitted[]>();
  for (const step of steps) {
    if (step.kind !== 'emitted') continue;
    const others = byTime.get(step.frame - began);
    if (others) others.push(step);
    else byTime.set(step.frame - began, [step]);
  }
  return byTime;
}
