import { Subscription } from 'rxjs';
import type { Module } from '../../index.js';
import { blameCallerLater } from '../test-failure.js';
import { owningClock } from '../time/one-at-a-time.js';
import { checkOptions } from './check-options.js';
import { progressTeller, silenceConsole } from './console-output.js';
import { guardConnections } from './fakes/connection-guard.js';
import { newFindings, nothingSwept } from './report.js';
import { isFinding } from './rules/finding.js';
import { subjectsOf } from './subjects.js';
import { sweepAction } from './sweep-action.js';
import type { SweepFinding, SweepOptions, SweepResult } from './sweep-types.js';

/**
 * Finds the faults of an app that has no tests. It dispatches each action in a fresh runtime, in
 * virtual time, and makes each call that follows fail in turn. It rejects with a report if an epic
 * crashes or goes deaf, a spinner stays, actions loop, or a write is lost.
 *
 * @example
 * await sweepRuntime({
 *   reducer: rootReducer,
 *   epic: rootEpic,
 *   dependencies: anyService(),
 *   actions: Object.values(users.actions),
 * });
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
  let refusal: Error | undefined;
  guardConnections(undo, (failure) => (refusal ??= failure));
  const expectNoRefusal = (): void => {
    if (refusal) throw refusal;
  };
  const subjects = subjectsOf(options.actions);
  const tellProgress = progressTeller(subjects.length);
  // Whoever sweeps one action is looking into it, and wants to see what it prints.
  if (subjects.length > 1) silenceConsole(undo);

  const findings = new Map<string, SweepFinding>();
  const skipped = new Map<string, SweepResult['skipped'][number]>();
  let hasSwept = false;
  for (const [index, subject] of subjects.entries()) {
    const { judgements, wasSwept } = await sweepAction({ options, subject, expectNoRefusal });
    expectNoRefusal();
    hasSwept ||= wasSwept;
    for (const each of judgements) {
      if (!isFinding(each))
        skipped.set(`${subject.type} ${each.doubt}`, { action: subject.type, reason: each.doubt });
      else if (!findings.has(each.id)) findings.set(each.id, each);
    }
    tellProgress(index + 1, findings.size);
  }

  const result = { findings: [...findings.values()], skipped: [...skipped.values()] };
  if (!hasSwept) throw nothingSwept(result);
  const known = new Set(options.known);
  const fresh = result.findings.filter(({ id }) => !known.has(id));
  if (fresh.length) throw newFindings(fresh, result);
  return result;
}
