import { hydrate } from 'epic-runtime';
import { runList, useFakeTime } from './set-up';

const pass = useFakeTime();
const setClockBack = () => jest.setSystemTime(Date.now() - 3_600_000);

describe('a clock that is set back', () => {
  it('keeps no answer fresh', () => {
    const { loaded, watch, reads } = runList();
    loaded();
    setClockBack();
    watch();
    expect(reads.calls).toHaveLength(2);
  });

  it('puts no poll off, however often watchers leave', () => {
    const { loaded, watch, reads } = runList({ refetchEvery: 200 });
    loaded();
    const others = [watch(), watch(), watch()];
    setClockBack();
    for (const { stop } of others) {
      stop();
      pass(70);
    }
    expect(reads.calls).toHaveLength(2);
  });

  it('keeps no unwatched entry for much longer', () => {
    const { loaded, shown } = runList({ keepFor: 1000 });
    loaded('a').stop();
    setClockBack();
    loaded('b');
    expect(shown('a')).toBe('success x');
    pass(1000);
    loaded('c');
    expect(shown('a')).toBe('idle');
  });

  it("doesn't keep a server's slice fresh while it waits for its query", () => {
    const server = runList();
    server.loaded();
    const { runtime, watch, shown } = runList();
    hydrate(runtime, JSON.parse(JSON.stringify(server.runtime.getState())) as object);
    setClockBack();
    watch();
    expect(shown()).toBe('success x…');
  });
});
