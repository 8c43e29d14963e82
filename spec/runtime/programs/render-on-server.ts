// Serves 200 pages at once, hydrates a client from each, prints what the clients hold, and ends.
import {
  asyncEpic,
  createRuntime,
  defineModule,
  defineReducer,
  ofType,
  type AsyncFailure,
  type WorkContext,
} from 'epic-runtime';
import { interval, map } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import { serve } from '../../support/http-server';

type Context = WorkContext<{ get(path: string): Promise<string> }>;
const user = createAsyncAction('user', 'user/ok', 'user/failed')<string, string, AsyncFailure>();
const posts = createAsyncAction('posts', 'posts/ok', 'posts/failed')<
  string,
  string,
  AsyncFailure
>();

const page = defineModule({
  name: 'page',
  reducer: defineReducer<string[]>([]).handleAction(
    [user.success, posts.success],
    (all, { payload }) => [...all, payload],
  ),
  epics: {
    user: asyncEpic(user, (id, { dependencies }: Context) => dependencies.get(`/user${id}`), {
      timeout: 600_000,
    }),
    posts: asyncEpic(posts, (of, { dependencies }: Context) => dependencies.get(`${of}/posts`)),
    chain: (action$) =>
      action$.pipe(
        ofType(user.success),
        map(({ payload }) => posts.request(payload)),
      ),
    clock: () => interval(1000).pipe(map(() => ({ type: 'tick' }))),
  },
});

async function main() {
  let calls = 0;
  const api = await serve(({ url }, response) =>
    setTimeout(() => response.end(url), (calls++ * 7) % 40),
  );
  const dependencies = { get: async (path: string) => (await fetch(api.url + path)).text() };

  const site = await serve(({ url = '' }, response) => {
    const runtime = createRuntime({ modules: [page], dependencies });
    runtime.dispatch(user.request(url));
    void runtime.whenIdle({ timeout: 600_000 }).then(() => {
      response.end(JSON.stringify(runtime.getState()));
      runtime.dispose();
    });
  });

  const pages = await Promise.all(
    Array.from({ length: 200 }, async (_, id) => {
      const preloadedState = (await (await fetch(`${site.url}/${id}`)).json()) as {
        page: string[];
      };
      const client = createRuntime({ modules: [page], dependencies, preloadedState });
      client.dispose();
      return client.getState().page;
    }),
  );
  console.log(JSON.stringify(pages));
  await Promise.all([site.close(), api.close()]);
}

void main();
