import type { Action } from 'redux';

/** An action of a query or of a write. */
export type QueryAction = Action & {
  readonly payload?: unknown;
  readonly meta?: { readonly input?: unknown; readonly forQuery?: unknown };
};

/** One call of `staleOn`. */
export interface StaleRule {
  readonly types: readonly string[];
  readonly test: (action: QueryAction, input: unknown) => unknown;
}

/** One call of `updatedBy`. */
export interface UpdateRule extends StaleRule {
  readonly patch: (data: unknown, action: QueryAction, input: unknown) => unknown;
}

/** One call of `changedBy`. */
export interface WriteRule {
  /** The names of the query and of the request. */
  readonly query: string;
  readonly request: string;
  readonly patch: (data: unknown, written: unknown, input: unknown) => unknown;
  readonly test: (written: unknown, input: unknown) => unknown;
}

/** A query's definition, checked, with its defaults and its rules. */
export interface QuerySpec {
  readonly name: string;
  readonly staleAfter: number;
  /** Undefined for the default, which depends on whether the query is stored. */
  readonly keepFor: number | undefined;
  readonly refetchEvery: number | ((data: unknown, input: unknown) => unknown);
  readonly staleRules: readonly StaleRule[];
  readonly writeRules: readonly WriteRule[];
  readonly updateRules: readonly UpdateRule[];
  /** Set for a paged query. */
  readonly idOf?: (item: unknown) => unknown;
}

export const ENDINGS = ['success', 'failure', 'aborted'] as const;

/**
 * Whether a `more` or `remove` action came from the query's own creator. An app may have unrelated
 * actions of the same types.
 */
export function isMarked({ meta }: QueryAction, name: string): boolean {
  return meta?.forQuery === name;
}
