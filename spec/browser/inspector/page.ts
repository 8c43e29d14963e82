// The script of a page with no framework. The tests drive it through `window.inspected`.
import { createRuntime, defineModule, defineReducer, defineRequest, ofType } from 'epic-runtime';
import { mountInspector } from 'epic-runtime/inspector';
import { defineOutbox } from 'epic-runtime/persist';
import { defineQuery } from 'epic-runtime/query';
import { map, timer } from 'rxjs';

const wait = defineRequest({
  name: 'wait',
  work: (milliseconds: number) =>
    timer(Math.abs(milliseconds)).pipe(
      map(() => {
        if (milliseconds < 0) throw new Error('Refused');
        return milliseconds;
      }),
    ),
});

const counter = (name: string) =>
  defineModule({
    name,
    reducer: defineReducer(0).handleAction(`${name}/add`, (count) => count + 1),
    epic: (action$) =>
      action$.pipe(
        ofType(`${name}/ask`),
        map(() => ({ type: `${name}/add` })),
      ),
  });

const post = defineRequest({
  name: 'post',
  work: (_text: string) => Promise.reject(new Error('No connection')),
});

const rows = defineQuery({
  name: 'rows',
  work: (length: number) => Array.from({ length }, (_, id) => ({ id, text: `Row ${id}` })),
}).changedBy(post, (all, text) => [...all, { id: -1, text }]);

const stars = defineModule({
  name: 'stars',
  reducer: (names: unknown[] = [], { type, payload }: { type: string; payload?: unknown }) =>
    type === 'stars/added' ? [...names, payload] : names,
});

const runtime = createRuntime({ modules: [counter('count'), wait], checks: false });

const app = {
  runtime,
  mountInspector,
  unmount: mountInspector(runtime),
  send: (type: string, payload?: unknown) => void runtime.dispatch({ type, payload }),
  addModules(count: number) {
    for (let n = 1; n <= count; n++) runtime.add(counter(`module${n}`));
  },
  addData() {
    const outbox = defineOutbox({ requests: [post], retryDelay: () => 60_000 });
    runtime.add(defineModule({ name: 'data', requires: [stars, rows, outbox] }));
  },
  sendAwkwardValue() {
    const payload: Record<string, unknown> = {
      get trap() {
        throw new Error('Read');
      },
    };
    payload.self = payload;
    payload.huge = 'x'.repeat(1e7);
    app.send('awkward', payload);
  },
};

declare global {
  interface Window {
    inspected: typeof app;
  }
}
window.inspected = app;
