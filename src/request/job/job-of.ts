import type { Hop } from '../../kernel/hop.js';
import { REQUEST_LOG } from '../callers/caller.js';
import type { Job } from './job.js';

/**
 * The job that a hop's action begins or ends. An action has none if no epic has taken it, or if it
 * is an ending that was dispatched by hand or that middleware has delayed.
 */
export function jobOf(hop: Hop | undefined): Job | undefined {
  // In a composite each member decides in turn, so the last decision is that of the one asking.
  const decision = hop?.note(REQUEST_LOG)?.decisions.at(-1);
  return decision ? decision.job : (hop?.tracker as { owner?: Job } | undefined)?.owner;
}
