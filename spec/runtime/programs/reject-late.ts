// Work rejects in every state that a request can be in. An unhandled rejection would end the process.
import { asyncEpic, createRuntime, defineModule, type AsyncFailure } from 'epic-runtime';
import { createAsyncAction } from 'typesafe-actions';

const job = createAsyncAction('job', 'done', 'failed', 'cancel')<
  number,
  never,
  AsyncFailure,
  undefined
>();
const work = (ms: number) =>
  new Promise<never>((_, reject) => setTimeout(reject, ms, new Error('no')));

for (const last of ['nothing', 'time-out', 'cancel', 'dispose']) {
  const epic = asyncEpic(job, work, { timeout: 50, retry: 1 });
  const runtime = createRuntime({ modules: [defineModule({ name: 'job', epic })] });
  runtime.action$.subscribe(({ type }) => type === 'failed' && console.log(last));
  runtime.dispatch(job.request(1));
  runtime.dispatch(job.request(last === 'time-out' ? 300 : 1));
  if (last === 'cancel') runtime.dispatch(job.cancel());
  if (last === 'dispose') runtime.dispose();
}
