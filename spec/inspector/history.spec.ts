import { defineModule } from 'epic-runtime';
import { chainOf } from '../../src/inspector/recording/chain';
import { MOST_ENTRIES, MOST_MARBLES } from '../../src/inspector/recording/history';
import { marbleTest } from '../../src/inspector/replay/marble-test';
import { act, answer, start } from '../support/fixtures';
import { record } from './set-up';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

function setUp(epics: Record<string, ReturnType<typeof answer>> = {}) {
  const { runtime } = start([
    defineModule({ name: 'talk', epics: { idle: answer('-', '--'), ...epics } }),
  ]);
  const send = (times: number, ...types: string[]) => {
    for (let n = 0; n < times; n++) for (const type of types) runtime.dispatch(act(type));
  };
  return { runtime, send, ...record(runtime) };
}

describe('a burst', () => {
  it('begins with the fifth action of a type', () => {
    const { send, marbles } = setUp();
    send(4, 'a');
    expect(marbles()).toEqual(['a', 'a', 'a', 'a']);
    send(1, 'a');
    expect(marbles()).toEqual(['a ×5']);
  });

  it('is folded when it alternates with another', () => {
    const { send, marbles } = setUp();
    send(300, 'a', 'a', 'b');
    expect(marbles()).toEqual(['a ×600', 'b ×300']);
  });

  it('is split by a single action, so that the order stays true', () => {
    const { send, marbles } = setUp();
    send(10, 'a');
    send(1, 'click');
    send(3, 'a');
    expect(marbles()).toEqual(['a ×10', 'click', 'a ×3']);
  });

  it('ends at a pause', () => {
    const { send, marbles } = setUp();
    send(10, 'a');
    jest.advanceTimersByTime(501);
    send(2, 'a');
    expect(marbles()).toEqual(['a ×10', 'a', 'a']);
  });

  it('ends when the clock is set back', () => {
    const { send, marbles } = setUp();
    send(10, 'a');
    jest.setSystemTime(Date.now() - 3_600_000);
    send(2, 'a');
    expect(marbles()).toEqual(['a ×10', 'a', 'a']);
  });

  it('pushes nothing else out of the history, however long it is', () => {
    const { send, marbles, recording } = setUp();
    send(1, 'before');
    send(3 * MOST_ENTRIES, 'a');
    expect(recording.history.entries.length).toBeLessThanOrEqual(MOST_ENTRIES + 200);
    expect(marbles()).toEqual(['before', `a ×${3 * MOST_ENTRIES}`]);
  });
});

it('keeps the latest marbles of many types', () => {
  const { send, marbles, recording } = setUp();
  for (let n = 1; n <= 2000; n++) send(1, `type ${n}`);
  expect([marbles().length, marbles().at(-1)]).toEqual([MOST_MARBLES, 'type 2000']);
  expect(recording.history.entries).toHaveLength(MOST_MARBLES);
});

describe('the chain of an action', () => {
  const epics = {
    ab: answer('a', 'b'),
    ax: answer('a', 'x'),
    bc: answer('b', 'c'),
    bc2: answer('b', 'c'),
    cd: answer('c', 'd'),
  };

  it('has all its causes and consequences, and not its siblings', () => {
    const { send, entry, recording } = setUp(epics);
    send(1, 'a');
    const { links, cutOff } = chainOf(entry('b'), recording.history);
    expect(links.map((link) => [link.entry.label, link.depth, link.count])).toEqual([
      ['a', 0, 1],
      ['b', 1, 1],
      ['c', 2, 2],
      ['d', 3, 2],
    ]);
    expect(cutOff).toBe(false);
  });

  it('says when its cause has left the history', () => {
    const { send, entry, recording } = setUp(epics);
    send(1, 'a');
    const kept = entry('b');
    recording.clear();
    expect(chainOf(kept, recording.history).cutOff).toBe(true);
  });
});

describe('the marble test', () => {
  it('warns when a pause has left actions out of its middle', () => {
    const { send, recording } = setUp();
    send(1, 'a');
    recording.togglePause();
    send(1, 'b');
    recording.togglePause();
    expect(marbleTest(recording)).not.toContain('Actions are missing');
    send(1, 'c');
    expect(marbleTest(recording)).toContain('Actions are missing');
  });

  it('is refused for a payload that would take for ever to write', () => {
    const { runtime, recording } = setUp();
    let payload: unknown = 1;
    for (let n = 0; n < 60; n++) payload = [payload, payload];
    runtime.dispatch({ type: 'vast', payload });
    expect(() => marbleTest(recording)).toThrow('too large for a test');
  });
});
