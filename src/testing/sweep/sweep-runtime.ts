import { Subscription } from 'rxjs';
import type { Module } from '../../index.js';
import { blameCallerLater } from '../test-failure.js';
import { owningClock } from '../time/one-at-a-time.js';
import { checkOptions } from './check-options.js';
import { progressTeller, silenceConsole } from './console-output.js';
import { guardConnections } from './fakes/connection-guard.js';
import { failureOf } from './report.js';
import { reasonsOf } from './rules/judgement.js';
import { subjectsOf } from './subjects.js';
import { sweepAction } from './sweep-action.js';
import type { SweepFinding, SweepOptions, SweepResult } from './sweep-types.js';

/**
 * Finds the faults of an app that has no tests. It dispatches each action to a fresh copy of
 * the app, in virtual time, and makes each call that follows fail in turn. It rejects with a report if an epic
 * crashes or goes deaf, a spinner stays, actions loop, or a write is lost.
 *
 * @example
 * await sweepRuntime({
 *   reducer: rootReducer,
 *   epic: rootEpic,
 *   dependencies: anyService(),
 *   actions: Object.values(users.actions),
 * });
 *
 * @example
 * await sweepRuntime({ store: () => makeStore(), actions: ['users/disable'] });
 */
export function sweepRuntime<
  Modules extends Module = never,
  Root extends object = object,
  OfRootEpic = unknown,
>(options: SweepOptions<Modules, Root, OfRootEpic>): Promise<SweepResult>;

export function sweepRuntime(given: object): Promise<SweepResult> {
  return blameCallerLater(sweepRuntime, () => {
    const options = given as SweepOptions;
    checkOptions(options);
    return owningClock('sweepRuntime', async () => {
      const undo = new Subscription();
      try {
        return await sweep(options, undo);
      } finally {
        undo.unsubscribe();
      }
    });
  });
}

async function sweep(options: SweepOptions, undo: Subscription): Promise<SweepResult> {
  const refusals = guardConnections(undo);
  const subjects = subjectsOf(options.actions);
  const tellProgress = progressTeller(subjects.length);
  // Whoever sweeps one action is looking into it, and wants to see what it prints.
  if (subjects.length > 1) silenceConsole(undo);

  const findings = new Map<string, SweepFinding>();
  const skipped = new Map<string, SweepResult['skipped'][number]>();
  const idle = {};
  let hasSwept = false;
  for (const [index, subject] of subjects.entries()) {
    const outcome = await sweepAction({ options, subject, refusals, idle });
    hasSwept ||= outcome.wasSwept;
    for (const each of outcome.findings) if (!findings.has(each.id)) findings.set(each.id, each);
    for (const reason of reasonsOf(outcome.doubts))
      skipped.set(`${subject.type} ${reason}`, { action: subject.type, reason });
    tellProgress(index + 1, findings.size);
  }

  const result = { findings: [...findings.values()], skipped: [...skipped.values()] };
  const failure = failureOf(result, { hasSwept, refusals, known: new Set(options.known) });
  if (failure) throw failure;
  return result;
}
