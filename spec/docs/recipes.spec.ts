// What the recipe for a token promises beyond what its samples print.
import path from 'node:path';
import { ROOT } from '../support/type-check';
import { runSamples, writeSamples } from './run-samples';
import { samplesOf } from './samples';

const OUT = path.join(ROOT, '.scratch/recipes');
const samples = samplesOf(path.join(ROOT, 'docs/guides/recipes.md'));

const ABORT_THE_CALLER = `
  import { createRuntime, defineRequest } from 'epic-runtime';
  import { refresh, server, token } from './session';

  let answer;
  server.refresh = () => (console.log('asked'), new Promise((resolve) => (answer = resolve)));
  const search = defineRequest({ name: 'search', work: (_, { request }) => request(refresh) });
  const runtime = createRuntime({ modules: [token, search] });

  runtime.dispatch(search.request());
  runtime.dispatch(search.cancel());
  answer({ status: 200, token: 'single-use' });
  await runtime.whenIdle();
  console.log(runtime.getState().search.status, runtime.getState().token);
`;

const FAIL_THE_REFRESH = `
  import { createRuntime, defineRequest } from 'epic-runtime';
  import { defineOutbox } from 'epic-runtime/persist';
  import { refresh, server, token } from './session';

  for (const status of [403, 503]) {
    server.refresh = async () => ({ status });
    const save = defineRequest({ name: 'save', work: (_, { request }) => request(refresh) });
    const runtime = createRuntime({ modules: [token, defineOutbox({ requests: [save] })] });
    runtime.dispatch(save.request('text'));
    await runtime.whenIdle();
    console.log(runtime.getState().save.status, runtime.getState().token);
    runtime.dispose();
  }
`;

async function outputOf(source: string): Promise<string> {
  writeSamples(OUT, [...samples, { name: 'scenario.ts', source }]);
  const { stdout, stderr } = await runSamples(OUT, ['scenario.ts']);
  return stdout + stderr;
}

it('a refresh runs to its end, once, though its only caller is aborted', async () => {
  expect(await outputOf(ABORT_THE_CALLER)).toBe('asked\nidle single-use\n');
});

it('a refresh that fails ends neither the session nor the queued write that awaits it', async () => {
  expect(await outputOf(FAIL_THE_REFRESH)).toBe('pending expired\npending expired\n');
});
