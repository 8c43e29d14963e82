// Uses the recipes' samples, to see that each does what the page promises.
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

it('calls that are refused together share one refresh', async () => {
  const steps = `
    import { createRuntime } from 'epic-runtime';
    import { saveNote } from './save-note';
    import { token } from './session';

    const runtime = createRuntime({ modules: [token, saveNote] });
    await Promise.all(['a', 'b', 'c'].map((text) => runtime.request(saveNote, text)));
    console.log(runtime.getState().saveNote.status);
  `;
  expect(await outputOf(steps)).toBe('refreshing\nsuccess\n');
});

it('queued writes wait for a new sign-in, and are then sent', async () => {
  const steps = `
    import { createRuntime } from 'epic-runtime';
    import { outbox, sendOnSignIn } from './send-on-sign-in';
    import { saveNote } from './save-note';
    import { server, signedIn, token } from './session';

    server.hasSession = false;
    const runtime = createRuntime({ modules: [token, outbox, sendOnSignIn] });
    runtime.dispatch(saveNote.request('One'));
    runtime.dispatch(saveNote.request('Two'));
    await runtime.whenIdle();
    console.log(runtime.getState().token, runtime.getState().outbox.length);

    runtime.dispatch(signedIn('fresh'));
    await runtime.whenIdle();
    console.log(runtime.getState().saveNote.status, runtime.getState().outbox.length);
  `;
  expect(await outputOf(steps)).toBe('refreshing\nnull 2\nsuccess 0\n');
});

it('the text of a write that is refused on a later visit is kept', async () => {
  const steps = `
    import { createRuntime } from 'epic-runtime';
    import { openPersistence } from 'epic-runtime/persist';
    import { first, firstValueFrom } from 'rxjs';
    import { refused } from './refused';
    import { saveNote } from './save-note';
    import { outbox } from './send-on-sign-in';
    import { server } from './session';

    async function visit(status) {
      server.call = async () => ({ status });
      const slices = { refused: { version: 1 } };
      const saved = await openPersistence({ storage: () => localStorage, prefix: 'notes', slices, outbox });
      const runtime = createRuntime({ modules: [refused, outbox], preloadedState: saved.state });
      saved.attach(runtime);
      return { runtime, leave: () => saved.close().then(() => runtime.dispose()) };
    }

    const monday = await visit(503);
    monday.runtime.dispatch(saveNote.request('A long note'));
    await monday.runtime.whenIdle();
    await monday.leave();

    const tuesday = await visit(403);
    await firstValueFrom(tuesday.runtime.select(refused).pipe(first((all) => all.length > 0)));
    await tuesday.leave();

    const wednesday = await visit(200);
    console.log(wednesday.runtime.getState().refused);
    await wednesday.leave();
  `;
  expect(await outputOf(steps)).toBe("[ 'A long note' ]\n");
});

it("a read takes another's data", async () => {
  const steps = `
    import { createRuntime } from 'epic-runtime';
    import { loadQuery } from 'epic-runtime/query';
    import { similar } from './similar';

    globalThis.fetch = async (url) => Response.json(url);
    console.log(await loadQuery(createRuntime({ modules: [] }), similar, 1));
  `;
  expect(await outputOf(steps)).toBe('/search?q=Crash\n');
});

it('a detail shows its row, and then the whole answer', async () => {
  const steps = `
    import { createRuntime } from 'epic-runtime';
    import { watchQuery } from 'epic-runtime/query';
    import { issue } from './issue';
    import { open } from './open';

    const runtime = createRuntime({ modules: [issue] });
    open(runtime, { id: 1, title: 'Crash' });
    watchQuery(runtime, issue, 1).subscribe(({ data }) => console.log(data.title, data.body));
    await runtime.whenIdle();
  `;
  expect(await outputOf(steps)).toBe('Crash undefined\nCrash On start\n');
});

it("reads that start together share one call, for the ids that aren't fresh", async () => {
  const steps = `
    import { createRuntime } from 'epic-runtime';
    import { loadQuery } from 'epic-runtime/query';
    import { user } from './user';

    globalThis.fetch = async (url) => (console.log(url), Response.json([1, 2, 3, 4].map((id) => ({ id }))));
    const runtime = createRuntime({ modules: [] });
    await Promise.all([1, 2].map((id) => loadQuery(runtime, user, id)));
    await Promise.all([2, 3, 4].map((id) => loadQuery(runtime, user, id)));
  `;
  expect(await outputOf(steps)).toBe('/users?ids=1,2\n/users?ids=3,4\n');
});

it('a read that waits for the network stays pending until it returns', async () => {
  const steps = `
    import { createRuntime } from 'epic-runtime';
    import { defineModule } from 'epic-runtime';
    import { defineQuery, loadQuery } from 'epic-runtime/query';
    import { first, switchMap } from 'rxjs';

    const isOnline = defineModule({
      name: 'isOnline',
      reducer: (state = false, { type }) => state || type === 'online',
    });
    const read = async () => 'News';
    const news = defineQuery({
      name: 'news',
      requires: [isOnline],
      work: (_, { state$ }) => state$.pipe(first((state) => state.isOnline), switchMap(read)),
    });

    const runtime = createRuntime({ modules: [news] });
    const loading = loadQuery(runtime, news, 'rivers');
    await new Promise((resolve) => setTimeout(resolve, 10));
    console.log(news.entry(runtime.getState(), 'rivers').status);
    runtime.dispatch({ type: 'online' });
    console.log(await loading);
  `;
  expect(await outputOf(steps)).toBe('pending\nNews\n');
});

it('an app that resumes reads a watched entry only if it is stale', async () => {
  const steps = `
    import { createRuntime } from 'epic-runtime';
    import { watchQuery } from 'epic-runtime/query';
    import { issue } from './issue';
    import { readOnResume } from './resume';

    const { now } = Date;
    let away = 0;
    Date.now = () => now() + away;
    const runtime = createRuntime({ modules: [readOnResume] });
    watchQuery(runtime, issue, 1).subscribe();
    for (const time of [0, 61_000]) {
      await runtime.whenIdle();
      away = time;
      runtime.dispatch({ type: 'resumed' });
      console.log(issue.entry(runtime.getState(), 1).isFetching);
    }
  `;
  expect(await outputOf(steps)).toBe('false\ntrue\n');
});

it('each upload has its own progress, and is cancelled alone', async () => {
  const steps = `
    import { createRuntime } from 'epic-runtime';
    import { sent, upload } from './upload';

    globalThis.send = async (_, signal, onProgress) => {
      await new Promise((resolve) => setTimeout(resolve));
      signal.throwIfAborted();
      onProgress(0.5);
    };
    const runtime = createRuntime({ modules: [sent] });
    runtime.dispatch(upload.request('a.png'));
    runtime.dispatch(upload.request('b.png'));
    runtime.dispatch(upload.cancel('b.png'));
    await runtime.whenIdle();
    console.log(runtime.getState().sent);
  `;
  expect(await outputOf(steps)).toBe("{ 'a.png': 0.5 }\n");
});

it('an epic that asks after a debounce hears an answer that comes at once', async () => {
  const steps = `
    import { createRuntime } from 'epic-runtime';
    import { defineModule, ofType } from 'epic-runtime';
    import { firstValueFrom, map } from 'rxjs';
    import { editor } from './editor';

    const checker = defineModule({
      name: 'checker',
      epic: (action$) => action$.pipe(ofType('check'), map(() => ({ type: 'checked' }))),
    });
    const runtime = createRuntime({ modules: [checker, editor] });
    runtime.dispatch({ type: 'edited' });
    console.log(await firstValueFrom(runtime.action$.pipe(ofType('save'))));
  `;
  expect(await outputOf(steps)).toBe("{ type: 'save' }\n");
});
