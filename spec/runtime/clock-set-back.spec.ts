import { createRuntime, defineModule, hydrate } from 'epic-runtime';
import { defineQuery, loadQuery } from 'epic-runtime/query';
import { defer, map, Subject } from 'rxjs';
import { act, fail, start } from '../support/fixtures';

const setBackAnHour = () => jest.setSystemTime(Date.now() - 3_600_000);

beforeEach(() => {
  jest.useFakeTimers();
  jest.spyOn(Math, 'random').mockReturnValue(0);
});
afterEach(() => jest.useRealTimers());

describe('a failing epic', () => {
  /** A connection that has dropped so often that it waits a second. */
  function waitingFeed() {
    const drops = new Subject<void>();
    const line = { tries: 0 };
    const epic = () => defer(() => (line.tries++, drops.pipe(map(() => fail('dropped')))));
    const { reports } = start([defineModule({ name: 'feed', epic })]);
    for (let count = 0; count < 3; count++) drops.next();
    expect([line.tries, reports.at(-1)?.retryIn]).toEqual([3, 1000]);
    return { drops, line };
  }

  it('waits no longer than its report says', () => {
    const { line } = waitingFeed();
    setBackAnHour();
    jest.advanceTimersByTime(1000);
    expect(line.tries).toBe(4);
  });

  it('is restarted at once after a run that lasted', () => {
    const { drops, line } = waitingFeed();
    jest.advanceTimersByTime(60_000);
    setBackAnHour();
    drops.next();
    expect(line.tries).toBe(5);
  });
});

describe('resets', () => {
  function session() {
    const expiries = new Subject<void>();
    const epic = () => expiries.pipe(map(() => act('out')));
    const onError = jest.fn();
    const modules = [defineModule({ name: 'session', epic })];
    createRuntime({ modules, resetOn: ['out'], onError });
    return { expiries, onError };
  }

  it('that are far apart make no loop', () => {
    const { expiries, onError } = session();
    for (let count = 0; count < 5; count++) {
      expiries.next();
      jest.advanceTimersByTime(60_000);
      setBackAnHour();
    }
    expect(onError).not.toHaveBeenCalled();
  });

  it('that make a loop hold an epic back no longer than the report says', () => {
    const { expiries, onError } = session();
    for (let count = 0; count < 3; count++) expiries.next();
    expect([expiries.observed, onError.mock.calls]).toMatchObject([false, [[{ retryIn: 1000 }]]]);
    setBackAnHour();
    jest.advanceTimersByTime(1000);
    expect(expiries.observed).toBe(true);
  });
});

it.each([
  ['fresh while the clock runs on', () => jest.advanceTimersByTime(1000), 'served'],
  ['stale once the clock is set back', setBackAnHour, 'read again'],
])("a server's data that waits for its query is %s", async (_, moveClock, expected) => {
  const work = jest.fn().mockReturnValueOnce('served').mockReturnValue('read again');
  const news = defineQuery({ name: 'news', work: () => work() as string });
  const server = createRuntime({ modules: [news] });
  await loadQuery(server, news);

  const client = createRuntime({ modules: [] });
  hydrate(client, server.getState());
  moveClock();
  client.add(news);
  expect(await loadQuery(client, news)).toBe(expected);
});
