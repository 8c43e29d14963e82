import { runNode } from '../../support/run-node';

it('works under node:test, where there are no globals of a runner', async () => {
  const { stdout } = await runNode([
    '--test-reporter=tap',
    'spec/testing/runners/programs/under-node-test.ts',
  ]);
  expect(stdout).toMatch(/# pass 4\n# fail 0\n/);
});
