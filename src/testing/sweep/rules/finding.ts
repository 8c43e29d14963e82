import type { Episode, Happening } from '../episode.js';
import { withLabels } from '../fakes/labels.js';
import type { SweepFinding } from '../sweep-types.js';
import type { Fault } from './judgement.js';

/** Of a long episode, so many steps are told from its start, and half as many from its end. */
const MOST_TOLD = 6;
const UNSEEN_THROWS =
  "The sweep can't see what this store's epics throw and catch. If the handler needs a state, such as a signed-in user, have `store` set that up.";

/** A fault as a bug report. */
export function findingOf(fault: Fault, isOwnStore: boolean): SweepFinding {
  const { id, rule, episode, problem, mend, then, call, path, epic, error } = fault;
  const mayBeUnseenThrow = isOwnStore && (rule === 'stuck' || rule === 'deaf');
  return {
    id,
    rule,
    action: episode.action.type,
    message: [problem, mend, ...(mayBeUnseenThrow ? [UNSEEN_THROWS] : [])].join(' '),
    steps: [...tell(episode), ...then],
    ...(call && { call: { name: call.name, args: withLabels(call.args) as unknown[] } }),
    ...(path !== undefined && { path }),
    ...(epic !== undefined && { epic }),
    ...(error !== undefined && { error: withLabels(error) }),
  };
}

function tell({ steps }: Episode): string[] {
  // A call that ends before anything else happens is told once.
  const lines = steps.flatMap((step, at) => {
    const next = steps[at + 1];
    const endsNext = step.kind === 'called' && next?.kind === 'ended' && next.call === step.call;
    return endsNext ? [] : sentenceOf(step);
  });
  if (lines.length <= 2 * MOST_TOLD) return lines;
  const [start, end] = [lines.slice(0, MOST_TOLD), lines.slice(-MOST_TOLD / 2)];
  return [...start, `… ${lines.length - start.length - end.length} more steps …`, ...end];
}

function sentenceOf(step: Happening): string {
  if (step.kind === 'dispatched') return `Dispatch ${step.text}.`;
  if (step.kind === 'emitted')
    return `The app emits ${step.type === undefined ? 'an action' : `"${step.type}"`}.`;
  const { text, kind, end } = step.call;
  if (step.kind === 'called') return `The app calls ${text}.`;
  if (end?.how === 'success') return `${text} succeeds.`;
  if (end?.how === 'abandoned') return `The app abandons ${text}.`;
  if (kind === 'service') return `${text} fails.`;
  return `${text} fails with ${end?.how === 'status' ? 'a status of 500' : 'a network error'}.`;
}
