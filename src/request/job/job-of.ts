import type { Hop } from '../../kernel/hop.js';
import { REQUEST_LOG } from '../callers/caller.js';
import type { Job } from './job.js';

/**
 * The job that a hop's action begins or ends. There is no job if no epic has taken the action, or
 * if the action is an ending that was dispatched by hand or delayed by middleware.
 */
export function jobOf(hop: Hop | undefined): Job | undefined {
  // A composite's members decide in turn, so the last decision belongs to the member that is
  // asking.
  const decision = hop?.note(REQUEST_LOG)?.decisions.at(-1);
  return decision ? decision.job : (hop?.tracker as { owner?: Job } | undefined)?.owner;
}
