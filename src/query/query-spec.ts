import type { Action } from 'redux';

/** An action of a query or of a write. */
export type QueryAction = Action & {
  readonly payload?: unknown;
  readonly meta?: { readonly input?: unknown };
};

/** One call of `staleOn`. */
export interface StaleRule {
  readonly types: readonly string[];
  readonly test: (action: QueryAction, input: unknown) => unknown;
}

/** One call of `changedBy`. */
export interface WriteRule {
  /** The name of the request. */
  readonly request: string;
  readonly patch: (data: unknown, written: unknown, input: unknown) => unknown;
  readonly test: (written: unknown, input: unknown) => unknown;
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

export const ENDINGS = ['success', 'failure', 'aborted'] as const;
