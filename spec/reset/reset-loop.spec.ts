import {
  createRuntime,
  defineModule,
  defineRequest,
  ofType,
  type ErrorReport,
  type Module,
} from 'epic-runtime';
import { map, mergeMap, timer } from 'rxjs';
import { act, answer, collectTypes } from '../support/fixtures';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

type SignOut = 'an epic' | 'onFailure' | 'an interceptor';

/** A poll whose every call meets a 401, which signs the user out. */
function expiredSession(by: SignOut = 'an epic', more: Module[] = []) {
  const server = { calls: 0, accepts: false };
  const signOut = () => void runtime.dispatch(act('out'));
  const check = defineRequest({
    name: 'check',
    onFailure: () => by === 'onFailure' && signOut(),
    async work() {
      server.calls++;
      await new Promise((done) => setTimeout(done, 10));
      if (server.accepts) return;
      if (by === 'an interceptor') signOut();
      throw new Error('401');
    },
  });
  const mail = defineModule({
    name: 'mail',
    requires: [check],
    epics: {
      poll: () => timer(0, 30_000).pipe(map(() => check.request())),
      click: answer('click', 'clicked'),
      bye: answer('out', 'bye'),
      ...(by === 'an epic' && { expired: answer('check/failure', 'out') }),
    },
  });
  const reports: ErrorReport[] = [];
  const runtime: ReturnType<typeof createRuntime<never>> = createRuntime({
    modules: [mail, ...more] as never[],
    resetOn: ['out'],
    onError: (report) => reports.push(report),
  });
  return { runtime, server, reports, types: collectTypes(runtime.action$) };
}

it.each([
  ['an epic', 3, 26],
  ['onFailure', 3, 26],
  ['an interceptor', 10, 33],
] as const)('backs off when %s signs out on each 401, with one report', async (by, first, all) => {
  const { server, reports } = expiredSession(by);
  await jest.advanceTimersByTimeAsync(1000);
  expect(server.calls).toBe(first);
  await jest.advanceTimersByTimeAsync(599_000);
  expect(server.calls).toBe(all);
  expect(reports).toMatchObject([{ phase: 'loop', action: act('out'), retryIn: 1000 }]);
});

it("hears the user's next action at once, and reports no second time if the loop goes on", async () => {
  const { runtime, server, reports, types } = expiredSession();
  await jest.advanceTimersByTimeAsync(5000);
  const before = server.calls;
  runtime.dispatch(act('click'));
  expect(types.slice(-2)).toEqual(['click', 'clicked']);
  await jest.advanceTimersByTimeAsync(5000);
  expect([server.calls - before, reports.length]).toEqual([1, 1]);
});

it("hears the user's own sign-out during a wait", async () => {
  const { runtime, types } = expiredSession();
  await jest.advanceTimersByTimeAsync(500);
  runtime.dispatch(act('out'));
  expect(types.slice(-2)).toEqual(['out', 'bye']);
});

it('polls as usual once the server accepts again', async () => {
  const { server } = expiredSession();
  await jest.advanceTimersByTimeAsync(500);
  server.accepts = true;
  await jest.advanceTimersByTimeAsync(62_000);
  expect(server.calls).toBe(3 + 3);
});

it('holds back only the module that begins the rounds', async () => {
  const router = defineModule({ name: 'router', epic: answer('out', 'toSignIn') });
  const { types } = expiredSession('an epic', [router]);
  await jest.advanceTimersByTimeAsync(500);
  expect(types.filter((type) => type === 'toSignIn')).toHaveLength(3);
});

it('backs off when two modules take turns', async () => {
  const other = defineModule({ name: 'other', epic: () => timer(15).pipe(map(() => act('out'))) });
  const { types } = expiredSession('an epic', [other]);
  await jest.advanceTimersByTimeAsync(60_000);
  expect(types.filter((type) => type === 'out').length).toBeLessThan(15);
});

it('ends a loop that the sign-out itself sets going', async () => {
  const again = defineModule({
    name: 'again',
    requires: [defineRequest({ name: 'ask', work: () => timer(10) })],
    epics: { ask: answer('out', 'ask/request'), out: answer('ask/success', 'out') },
  });
  const runtime = createRuntime({ modules: [again], resetOn: ['out'], onError: () => undefined });
  const types = collectTypes(runtime.action$);
  runtime.dispatch(act('out'));
  await jest.advanceTimersByTimeAsync(60_000);
  expect(types.filter((type) => type === 'out')).toHaveLength(4);
});

it('leaves no timer after dispose', async () => {
  const { runtime } = expiredSession();
  await jest.advanceTimersByTimeAsync(500);
  runtime.dispose();
  expect(jest.getTimerCount()).toBe(0);
});

it.each(['out', 'leave'])(
  'never holds up a user who signs in and out through "%s"',
  async (type) => {
    const auth = defineModule({
      name: 'auth',
      epics: {
        bye: answer('out', 'bye'),
        leave: (action$) =>
          action$.pipe(
            ofType('leave'),
            mergeMap(() => timer(5)),
            map(() => act('out')),
          ),
      },
    });
    const onError = jest.fn();
    const runtime = createRuntime({ modules: [auth], resetOn: ['out'], onError });
    const types = collectTypes(runtime.action$);
    for (let round = 0; round < 20; round++) {
      runtime.dispatch(act('in'));
      runtime.dispatch(act(type));
      await jest.advanceTimersByTimeAsync(10);
    }
    for (let round = 0; round < 20; round++) runtime.dispatch(act('out'));
    expect(types.filter((each) => each === 'bye')).toHaveLength(40);
    expect(onError).not.toHaveBeenCalled();
  },
);
