import type * as FastCheck from 'fast-check';
import { TestFailure } from '../test-failure.js';
import { calm, replaying, type Choices } from './choices.js';
import { drawRun, writeTest } from './describe-run.js';
import { randomChoices } from './random-choices.js';
import { hasFailed, runOnce, type FailedRun, type Scenario } from './run-once.js';
import { shrinkRun } from './shrink-run.js';

const DEFAULT_RUNS = 300;
/** The default runs stop early after so many steps in all, which only an app that never rests takes. */
const MOST_DEFAULT_STEPS = 100_000;
const FEWEST_DEFAULT_RUNS = 10;

/** Tries many timings, and throws the simplest form of the first that fails. */
export async function search(scenario: Scenario): Promise<void> {
  const fc = await loadFastCheck();
  const { seed = Math.floor(Math.random() * 2 ** 31) } = scenario;
  const calmRun = await runOnce(scenario, calm(scenario.actions.map(() => 0)), { advice: true });
  const found = hasFailed(calmRun) ? calmRun : await findFailure(fc, scenario, seed);
  if (!found) return;

  const run = await shrinkRun(fc, scenario, found, calmRun);
  const again = await runOnce(scenario, replaying(run.timing));
  const origin =
    found === calmRun
      ? `It takes no race: it also fails if replies come at once and each action waits its turn. The seed was ${seed}.`
      : `Found with seed ${seed}, and shrunk to this run:`;
  throw failureOf(run, [
    origin,
    drawRun(run),
    again.finding?.reason === run.finding.reason
      ? 'To repeat it:'
      : "It didn't fail again with the same timing. Look for Math.random, or for something that one run leaves to the next. To try it:",
    writeTest(run, scenario.atEnd !== undefined),
  ]);
}

/** The error for a failed run, with these paragraphs below what went wrong. */
export function failureOf({ finding }: FailedRun, paragraphs: readonly string[]): TestFailure {
  const message = [finding.message, ...paragraphs].join('\n\n');
  return new TestFailure(message, 'cause' in finding ? { cause: finding.cause } : undefined);
}

async function findFailure(
  fc: typeof FastCheck,
  scenario: Scenario,
  seed: number,
): Promise<FailedRun | undefined> {
  const { actions, horizon, runs } = scenario;
  let found: FailedRun | undefined;
  let done = 0;
  let steps = 0;

  // Returning false is how a property stops fast-check.
  async function goesOn(choices: Choices): Promise<boolean> {
    const run = await runOnce(scenario, choices);
    if (hasFailed(run)) found = run;
    steps += run.steps;
    const isSpent = ++done >= FEWEST_DEFAULT_RUNS && steps > MOST_DEFAULT_STEPS;
    return !found && !(isSpent && runs === undefined);
  }

  let spoilt: { readonly error: unknown } | undefined;
  const property = fc.asyncProperty(randomChoices(fc, actions.length, horizon), (choices) =>
    goesOn(choices).catch((error: unknown) => {
      spoilt = { error };
      return false;
    }),
  );
  const numRuns = runs ?? DEFAULT_RUNS;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- its successor isn't in fast-check 3
  await fc.check(property, { seed, numRuns, unbiased: true, endOnFailure: true });
  if (spoilt) throw spoilt.error;
  return found;
}

/** It is loaded only here, so that the other helpers work without it. */
async function loadFastCheck(): Promise<typeof FastCheck> {
  try {
    return await import('fast-check');
  } catch (cause) {
    throw new TestFailure(
      "exploreRuntime needs fast-check, which couldn't be loaded. Install it with: npm install --save-dev fast-check",
      { cause },
    );
  }
}
