import { failedCalls, type CallRecord, type Episode, type Step } from '../episode.js';
import { textOf, withLabels } from '../fakes/labels.js';
import type { SweepFinding } from '../sweep-types.js';

/** What a rule makes of a run: a fault, or a reason why it can't tell. */
export type Judgement = SweepFinding | { readonly doubt: string };

/** Of a long episode, so many steps are told from its start, and half as many from its end. */
const MOST_TOLD = 6;

interface Facts {
  readonly problem: string;
  readonly mend: string;
  /** The steps that follow those of the episode. */
  readonly then: readonly string[];
  readonly call?: CallRecord | undefined;
  readonly path?: string;
  readonly epic?: string | undefined;
  readonly error?: unknown;
}

export function isFinding(judgement: Judgement): judgement is SweepFinding {
  return 'id' in judgement;
}

/** A bug report on an episode. */
export function finding(rule: SweepFinding['rule'], episode: Episode, facts: Facts): SweepFinding {
  const { problem, mend, then, call, path, epic, error } = facts;
  const action = episode.action.type;
  return {
    id: [rule, action, path ?? []].flat().join(' '),
    rule,
    action,
    message: `${problem} ${mend}`,
    steps: [...tell(episode), ...then],
    ...(call && { call: { name: call.name, args: withLabels(call.args) as unknown[] } }),
    ...(path !== undefined && { path }),
    ...(epic !== undefined && { epic }),
    ...(error !== undefined && { error: withLabels(error) }),
  };
}

/** The start of a sentence on an episode in which a call failed. */
export function afterFailure(episode: Episode): string {
  return `After ${failedCalls(episode)[0]?.name ?? 'a call'} fails`;
}

/** What was thrown, in a line. */
export function errorText(error: unknown): string {
  const { name, message } = Object(withLabels(error)) as Record<string, unknown>;
  if (typeof message !== 'string') return textOf(error, 200);
  return `${typeof name === 'string' ? name : 'Error'}: ${message.replace(/\n.*/s, '').slice(0, 300)}`;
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

function sentenceOf(step: Step): string {
  if (step.kind === 'dispatched') return `Dispatch ${step.text}.`;
  if (step.kind === 'emitted') return `The app emits "${step.type}".`;
  const { text, kind, end } = step.call;
  if (step.kind === 'called') return `The app calls ${text}.`;
  if (end?.how === 'success') return `${text} succeeds.`;
  if (end?.how === 'abandoned') return `The app abandons ${text}.`;
  if (kind === 'service') return `${text} fails.`;
  return `${text} fails with ${end?.how === 'status' ? 'a status of 500' : 'a network error'}.`;
}
