import type { Action } from 'redux';
import type { WriteRule } from './slice/optimistic-writes.js';

/** An action of a query or of a write. */
export type QueryAction = Action & {
  readonly payload?: unknown;
  readonly meta?: { readonly input?: unknown };
};

/** One call of `staleOn`, or the endings of a write. */
export interface StaleRule {
  readonly types: readonly string[];
  readonly test: (action: QueryAction, input: unknown) => unknown;
}

/** A query's definition, checked, with its defaults and its rules. */
export interface QuerySpec {
  readonly name: string;
  readonly staleAfter: number;
  readonly keepFor: number;
  readonly refetchEvery: number;
  readonly staleRules: readonly StaleRule[];
  readonly writeRules: readonly WriteRule[];
}

/** The outbox's action for a write that it takes up from an earlier visit, in place of `request`. */
export const RESUMED = 'outbox/resumed';

export const ENDINGS = ['success', 'failure', 'aborted'] as const;
export type Ending = (typeof ENDINGS)[number];
