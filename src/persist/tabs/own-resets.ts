import { nextGeneration } from '../protocol/marker.js';

/** The reset that this page has made since the last microtask. */
let latest: { prefix: string; names: readonly string[]; generation: number } | undefined;

/**
 * The generation that a reset in this tab begins. One action may reset several persistences of a
 * prefix, as in a composite. They get the same, so that none takes the others for another tab.
 */
export function proposeGeneration(
  prefix: string,
  names: readonly string[],
  highest: number,
): number {
  const last = latest?.prefix === prefix ? latest : undefined;
  if (last && !names.some((name) => last.names.includes(name))) {
    last.names = [...last.names, ...names];
    return last.generation;
  }
  latest = { prefix, names, generation: nextGeneration(highest, Math.random()) };
  void Promise.resolve().then(() => (latest = undefined));
  return latest.generation;
}
