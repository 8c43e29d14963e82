import { defineRequest } from 'epic-runtime';
import { defineQuery } from 'epic-runtime/query';
import type { Api } from './api-client';

export const TIMEOUT_MS = 10_000;

/** What the page shows of an error. */
export interface Problem {
  readonly message: string;
  readonly status?: number;
}

export function toProblem(error: unknown): Problem {
  const { name, message, status } = error as Error & Problem;
  if (name === 'TimeoutError') return { message: 'The server took too long to answer.' };
  return status === undefined ? { message } : { message, status };
}

const defaults = { timeout: TIMEOUT_MS, mapError: toProblem };

/** These have the app's dependencies and defaults filled in, so that no work has to be annotated. */
export const apiRequest = defineRequest
  .withTypes<{ dependencies: { api: Api } }>()
  .withDefaults(defaults);
export const apiQuery = defineQuery
  .withTypes<{ dependencies: { api: Api } }>()
  .withDefaults(defaults);
