import { runNode } from '../../support/run-node';
import { jestRunner } from './jest-runner';
import { checkRunner } from './under-any-runner';

describe('under Jest', () => checkRunner(jestRunner));

it('all of that, and each synchronous helper, works under node:test, which has no globals', async () => {
  const { stdout } = await runNode([
    '--test-reporter=tap',
    'spec/testing/runners/programs/under-node-test.ts',
  ]);
  expect(stdout).toMatch(/# pass 18\n# fail 0\n/);
});

it('all of that holds under Vitest', async () => {
  const { stdout } = await runNode([
    'node_modules/vitest/vitest.mjs',
    'run',
    '--config',
    'spec/testing/runners/programs/vitest.config.mts',
  ]);
  expect(stdout).toMatch(/Tests +17 passed \(17\)/);
});

it("waitFor keeps real time when the kit is loaded under a runner's fake timers", async () => {
  jest.useFakeTimers();
  try {
    await jest.isolateModulesAsync(async () => {
      const { createTestRuntime } = await import('epic-runtime/testing');
      await expect(createTestRuntime({ modules: [] }).waitFor('a', { timeout: 5 })).rejects.toThrow(
        'within 5 ms',
      );
    });
  } finally {
    jest.useRealTimers();
  }
});
