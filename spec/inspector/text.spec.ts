import { stateChanges } from '../../src/inspector/text/state-changes';
import { partsOf } from '../../src/inspector/text/value-parts';
import { errorText, ONE_LINE, valueText } from '../../src/inspector/text/value-text';

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

describe('a value as text', () => {
  const circular: Record<string, unknown> = {};
  circular.self = circular;
  class Point {
    x = 1;
  }

  it.each([
    [{ a: [1, 'two', null, undefined, 3n] }, '{a: [1, "two", null, undefined, 3n]}'],
    [circular, '{self: [circular]}'],
    [[[[[1]]]], '[[[[…]]]]'],
    [new Array(1e9).fill(0, 0, 10), '[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, … 999999990 more]'],
    [new Map([['k', new Set([1])]]), 'Map {"k" => Set {1}}'],
    [new Date(0), 'Date(1970-01-01T00:00:00.000Z)'],
    [new Uint8Array(1e6), 'Uint8Array(1000000 bytes)'],
    [new TypeError('No'), 'TypeError: No'],
    [new Point(), 'Point {x: 1}'],
    [{ ok: 1, gone: revoked() }, '{ok: 1, gone: [unreadable]}'],
  ])('case %#', (value, text) => {
    expect(valueText(value, ONE_LINE)).toBe(text);
  });

  it('calls no getter and no toJSON', () => {
    const called = jest.fn();
    const value = Object.defineProperty({ toJSON: called }, 'x', { enumerable: true, get: called });
    expect(valueText(value, ONE_LINE)).toBe('{toJSON: [function], x: [getter]}');
    expect(called).not.toHaveBeenCalled();
  });

  it('is cut short when it is long or wide at every level', () => {
    let wide: unknown = 'x';
    for (let n = 0; n < 8; n++) wide = new Array(100).fill(wide);
    const room = { characters: 6000, depth: 8, items: 100 };
    for (const value of ['x'.repeat(1e7), wide]) {
      expect(valueText(value, room)).toHaveLength(room.characters + 1);
    }
  });

  it('stands for a thrown value that is no error', () => {
    expect(['no', undefined, revoked()].map(errorText)).toEqual([
      '"no"',
      'undefined',
      '[unreadable]',
    ]);
  });
});

describe('the changes of a state', () => {
  it('are the fields that differ', () => {
    const before = { same: 1, list: [{ done: false }], gone: [] };
    expect(stateChanges([['s', before, { same: 1, list: [{ done: true }] }]])).toEqual({
      listed: [
        { path: 's.list.0.done', before: 'false', after: 'true' },
        { path: 's.gone', before: '[]', after: 'nothing' },
      ],
      partial: false,
    });
  });

  const changes = (before: unknown, after: unknown) =>
    stateChanges([['s', before, after]]).listed.map(
      (each) => `${each.path} ${each.before} → ${each.after}`,
    );
  const names = Array.from({ length: 10_000 }, (_, n) => `p${n}`);
  const rows = () => names.map((id) => ({ id, done: false }));

  it.each([
    ['added at the end', [...names, 'new'], ['s.10000 nothing → "new"']],
    ['added at the start', ['new', ...names], ['s.0 nothing → "new"']],
    ['removed', names.toSpliced(5000, 1), ['s.5000 "p5000" → nothing']],
    ['changed', names.with(7, 'x').with(9000, 'y'), ['s.7 "p7" → "x"', 's.9000 "p9000" → "y"']],
    ['moved up', ['p9999', ...names.slice(0, -1)], ['s "p9999" at 9999 → at 0']],
    ['moved down', [...names.slice(1), 'p0'], ['s "p0" at 0 → at 9999']],
  ])('name the item of a long list that was %s', (_, after, expected) => {
    expect(changes(names, after)).toEqual(expected);
  });

  it('follow rows by their ids through a list that was read again', () => {
    const after = [{ id: 'new', done: false }, ...rows().with(9000, { id: 'p9000', done: true })];
    expect(changes(rows(), after)).toEqual([
      's.0 nothing → {id: "new", done: false}',
      's.9001.done false → true',
    ]);
  });

  it('follow rows with no id by their content', () => {
    expect(changes([{ n: 1 }, { n: 2 }], [{ n: 0 }, { n: 1 }, { n: 2 }])).toEqual([
      's.0 nothing → {n: 0}',
    ]);
  });

  it('show the stretch of a long string that differs', () => {
    const [start, end] = ['a'.repeat(20), 'z'.repeat(20)];
    const around = (word: string) => start.repeat(50) + word + end.repeat(50);
    expect(changes(around('old'), around('new'))).toEqual([
      `s …"${start}old${end}"… → …"${start}new${end}"…`,
    ]);
  });

  it('reach into deep objects, Maps and Sets', () => {
    const nested = (leaf: unknown, depth = 30): unknown =>
      depth ? { a: nested(leaf, depth - 1) } : leaf;
    const state = (n: number) => ({
      deep: nested(n),
      map: new Map([...names.map((name) => [name, { n: 0 }] as const), ['k', { n }]]),
      set: new Set([...names.slice(0, 50), ...(n > 1 ? ['new'] : [])]),
      date: new Date(0),
    });
    expect(changes(state(1), state(2))).toEqual([
      `s.deep${'.a'.repeat(30)} 1 → 2`,
      's.map.get("k").n 1 → 2',
      's.set.50 nothing → "new"',
    ]);
  });

  it('are listed once for a value that holds itself', () => {
    const loop = (n: number) => {
      const value = { n, self: {} };
      return (value.self = value);
    };
    expect(changes(loop(1), loop(2))).toEqual(['s.n 1 → 2']);
  });

  it('say so when there was too much to compare', () => {
    const many = new Array<number>(1e5).fill(0);
    expect(stateChanges([['s', many, many.with(-1, 1)]])).toEqual({ listed: [], partial: true });
  });
});

describe('the parts of a value', () => {
  const all = (value: unknown) => {
    const { count, at } = partsOf(value);
    return Array.from({ length: count }, (_, index) => at(index));
  };

  it("are a Map's values, a Set's items and an error's cause", () => {
    expect(all(new Map([['k', 1]]))).toEqual([['"k"', 1]]);
    expect(all(new Set(['x']))).toEqual([['0', 'x']]);
    expect(all(new Error('No', { cause: 1 }))).toContainEqual(['cause', 1]);
  });

  it('add up to the whole of a long string', () => {
    const text = 'abcdefg'.repeat(1000);
    expect(
      all(text)
        .map(([, part]) => part)
        .join(''),
    ).toBe(text);
  });

  it('are none for a value that throws at any look', () => {
    expect(all(revoked())).toEqual([]);
  });
});
