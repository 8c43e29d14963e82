import type { Kernel } from './kernel.js';
import { key } from './key.js';

/** What has been said in one store. A store without it gives no advice. */
const SAID = key<Set<string>>('advice');

export function enableAdvice(kernel: Kernel): void {
  kernel.feature(SAID, () => new Set<string>());
}

/**
 * Warns once of what is legal and probably a mistake. It is no report, since `error$` fails tests.
 * Callers check `process.env.NODE_ENV` first, which keeps the text out of production bundles.
 */
export function advise(
  kernel: Kernel,
  message: string,
  identity = message,
  ...shown: unknown[]
): void {
  const said = kernel.feature(SAID);
  if (!said || said.has(identity)) return;
  said.add(identity);
  console.warn('%s', `epic-runtime: ${message}`, ...shown);
}
