import { defineModule, defineRequest, ofType } from 'epic-runtime';
import { exploreRuntime, type ExploreHelpers } from 'epic-runtime/testing';
import { combineReducers, type Action } from 'redux';
import { concatMap, defer, map, switchMap, tap, type Observable } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { act } from '../../support/fixtures';
import { rejectionOf } from '../rejection';

const add = createAction('add')<string>();
const messageOf = async (test: Promise<void>) => (await rejectionOf(test)).message;

type Put = (text: string) => Observable<string>;

function exploreWrites(
  flatten: typeof switchMap,
  fake: (reply: ExploreHelpers['reply'], stored: Set<string>) => Put,
) {
  const stored = new Set<string>();
  const epic = (action$: Observable<Action>, _: unknown, { put }: { put: Put }) =>
    action$.pipe(
      ofType(add),
      flatten(({ payload }) => put(payload).pipe(map(() => act('added')))),
    );
  return exploreRuntime({
    modules: [defineModule({ name: 'notes', epic })],
    dependencies: ({ reply }) => (stored.clear(), { put: fake(reply, stored) }),
    actions: [add('milk'), add('tea')],
    atEnd: () => stored.size === 2,
    runs: 30,
    seed: 1,
  });
}

describe.each<[string, Parameters<typeof exploreWrites>[1]]>([
  [
    'stores what comes',
    (reply, stored) => (text) =>
      defer(() => reply(text, { name: `put ${text}` })).pipe(tap(() => stored.add(text))),
  ],
  [
    'takes back what is abandoned',
    (reply, stored) => (text) => {
      stored.add(text);
      return defer(() =>
        reply(text, { name: `put ${text}`, onAbandon: () => stored.delete(text) }),
      );
    },
  ],
])('with a fake that %s', (_, fake) => {
  it('finds the write that switchMap loses, and marks its reply', async () => {
    const message = await messageOf(exploreWrites(switchMap, fake));
    expect(message).toContain('!  reply 1 (put milk) is abandoned: its call was unsubscribed');
    expect(message).toContain('|  reply 2 (put tea) comes');
    expect(message).not.toContain('(put milk) comes');
  });

  it('passes concatMap', () => exploreWrites(concatMap, fake));
});

it('rejects a reply whose signal aborts, so that the fake stores nothing', async () => {
  type Services = { put: (text: string, signal: AbortSignal) => Promise<void> };
  const save = defineRequest.withTypes<{ dependencies: Services }>()({
    name: 'save',
    concurrency: 'switch',
    work: (text: string, { dependencies, signal }) => dependencies.put(text, signal),
  });
  const stored: string[] = [];
  const test = exploreRuntime({
    modules: [save],
    dependencies: ({ reply }) => ({
      put: async (text, signal) => void stored.push(await reply(text, { signal })),
    }),
    actions: [save.request('milk'), save.request('tea')],
    atEnd: () => stored.length === 2,
    replay: { gaps: [0, 1], replies: [5] },
  });
  expect(await messageOf(test)).toContain('reply 1 is abandoned: its call was aborted');
  expect(stored).toEqual(['tea']);
});

it.each([
  [{ name: 1 }, "a reply's name to be a string"],
  [{ signal: {} }, "a reply's signal to be an AbortSignal"],
  [{ onAbandon: true }, 'onAbandon to be a function'],
])('refuses the options %j', async (options, message) => {
  const dependencies = ({ reply }: ExploreHelpers) => ({ early: reply(1, options as never) });
  await expect(exploreRuntime({ modules: [], dependencies, actions: [] })).rejects.toThrow(message);
});

describe('the failure of an app with a long state', () => {
  const idle = (state = { items: [], isLoading: false }) => state;
  const many = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`feature${at}`, idle]));
  const upload = (isOn = false, { type }: Action) => isOn || type === 'go';
  const failureOf = (reducer: object) =>
    messageOf(exploreRuntime({ reducer, actions: [act('go')], atEnd: () => false }));

  it('shows the slices that changed, and no other', async () => {
    const message = await failureOf({ ...many, upload });
    expect(message).toContain('The run changed these slices:\n  upload: true\n\n');
    expect(message).not.toContain('feature');
  });

  it('opens a long slice', async () => {
    const message = await failureOf({ app: combineReducers({ ...many, upload }) });
    expect(message).toContain('\n  app.upload: true\n\n');
  });

  it('says so if none did', async () => {
    expect(await failureOf(many)).toContain('The state is then as it was at the start.');
  });
});
