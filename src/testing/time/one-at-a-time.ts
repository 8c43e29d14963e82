import { TestFailure } from '../test-failure.js';

// On the global object, since the ESM and CommonJS builds may both be loaded.
const OWNER = Symbol.for('epic-runtime.testing.clockOwner');
const host = globalThis as { [OWNER]?: string | undefined };

/** Throws if an async test has the timers. */
export function expectFreeClock(helper: string): void {
  const owner = host[OWNER];
  if (owner === undefined) return;
  throw new TestFailure(
    `${helper} was called while ${owner} was still running. There is one clock, so only one test can run at a time.\n\n` +
      `Look for a missing await before ${owner}, a Promise.all, tests that are marked as concurrent, or an earlier test that timed out.`,
  );
}

/** Runs an async test, and refuses any other until it has ended. */
export async function owningClock<Result>(
  helper: string,
  test: () => Promise<Result>,
): Promise<Result> {
  expectFreeClock(helper);
  host[OWNER] = helper;
  try {
    return await test();
  } finally {
    Reflect.deleteProperty(host, OWNER);
  }
}
