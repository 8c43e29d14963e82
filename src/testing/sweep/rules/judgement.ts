import { failedCalls, type CallRecord, type Episode } from '../episode.js';
import type { SweepFinding } from '../sweep-types.js';

export type Rule = SweepFinding['rule'];

export const RULES: readonly Rule[] = ['crash', 'deaf', 'stuck', 'loop', 'lost'];
export const NO_CALL = 'It makes no call.';

/** What a rule makes of a run: a fault, or a reason why it can't tell. */
export type Judgement = Fault | Doubt;

/** What is known of a fault, besides its episode. */
export interface FaultFacts {
  readonly problem: string;
  readonly mend: string;
  /** The steps that follow those of the episode. */
  readonly then: readonly string[];
  readonly call?: CallRecord | undefined;
  readonly path?: string;
  readonly epic?: string | undefined;
  readonly error?: unknown;
}

export interface Fault extends FaultFacts {
  readonly id: string;
  readonly rule: Rule;
  readonly episode: Episode;
}

export interface Doubt {
  /** The rules that couldn't be judged. */
  readonly rules: readonly Rule[];
  readonly why: string;
}

export function fault(rule: Rule, episode: Episode, facts: FaultFacts): Fault {
  const id = [rule, episode.action.type, facts.path ?? []].flat().join(' ');
  return { ...facts, id, rule, episode };
}

export function doubt(rules: readonly Rule[], why: string): Doubt {
  return { rules, why };
}

export function isFault(judgement: Judgement): judgement is Fault {
  return 'id' in judgement;
}

/** The reasons for `skipped`. Doubts that have one cause are given once, with all their rules. */
export function reasonsOf(doubts: readonly Doubt[]): string[] {
  return [...new Set(doubts.map(({ why }) => why))].map((why) => {
    const rules = RULES.filter((rule) =>
      doubts.some((each) => each.why === why && each.rules.includes(rule)),
    );
    if (!rules.length) return why;
    const named = rules.length === RULES.length ? 'any rule' : rules.join(', ');
    return `${why.replace(/\.?$/, '.')} Not judged in full: ${named}.`;
  });
}

/** The start of a sentence on an episode in which a call failed. */
export function afterFailure(episode: Episode): string {
  return `After ${failedCalls(episode)[0]?.name ?? 'a call'} fails`;
}
