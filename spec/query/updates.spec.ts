import { defineRequest } from 'epic-runtime';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import { createAction } from 'typesafe-actions';
import { collect, fail, messageOf } from '../support/fixtures';
import { manualWork, runtimeWith, useFakeTime } from './set-up';

const pass = useFakeTime();

type Titles = Readonly<Record<string, string>>;
const changed = createAction('changed')<Titles>();
const merge = (data: Titles, { payload }: { payload: Titles }) => ({ ...data, ...payload });

/** Titles by id, which an event and a write's reply both change. */
function setUp(patch = merge) {
  const [reads, writes] = [manualWork<string, Titles>(), manualWork<Titles, Titles>()];
  const rename = defineRequest({ name: 'rename', work: writes.work });
  const titles = defineQuery({ name: 'titles', work: reads.work })
    .changedBy(rename, (data, written) => ({ ...data, ...written }))
    .updatedBy([changed, rename.success], patch, (_, list) => list !== 'apart');
  const { runtime, reports } = runtimeWith({ modules: [rename] });
  const watch = (list: string) => collect(watchQuery(runtime, titles, list));
  const entries = watch('all');
  return {
    ...{ runtime, reports, titles, reads, writes, entries, watch },
    hear: (payload: Titles) => runtime.dispatch(changed(payload)),
    write: (written: Titles) => runtime.dispatch(rename.request(written)),
    shown: (list = 'all') => titles.entry(runtime.getState(), list).data,
  };
}

describe('an update', () => {
  it('changes the entries that pass its test at once, with no read, and leaves no trace', () => {
    const { runtime, reads, hear, watch, shown } = setUp();
    watch('apart');
    for (const list of ['all', 'apart']) reads.answer({ a: 'old' }, list);
    hear({ a: 'new' });
    expect([shown(), shown('apart'), reads.calls.length]).toEqual([{ a: 'new' }, { a: 'old' }, 2]);
    expect(JSON.stringify(runtime.getState())).not.toContain('changed');
  });

  it('is applied again, in order, to the answer of a read in flight, and to no later one', () => {
    const { runtime, titles, reads, hear, shown } = setUp();
    hear({ a: '1', b: '1' });
    hear({ a: '2' });
    reads.answer({ a: '0', c: '0' });
    expect([shown(), reads.calls.length]).toEqual([{ a: '2', b: '1', c: '0' }, 1]);
    runtime.dispatch(titles.refetch());
    reads.answer({ a: '3' });
    expect(shown()).toEqual({ a: '3' });
  });

  it('makes no entry fresher, and wakes nobody if nothing differs', () => {
    const { reads, hear, watch, entries } = setUp();
    reads.answer({ a: '0' });
    pass(60_000);
    hear({ a: '0' });
    hear({ a: '1' });
    expect(entries).toHaveLength(3);
    watch('all');
    expect(reads.calls).toHaveLength(2);
  });

  it('goes beneath an optimistic patch, and stays when that is taken back', () => {
    const { reads, writes, hear, write, shown } = setUp();
    reads.answer({ a: 'old' });
    write({ a: 'mine' });
    hear({ a: 'theirs', b: 'theirs' });
    expect(shown()).toEqual({ a: 'mine', b: 'theirs' });
    writes.fail();
    expect(shown()).toEqual({ a: 'theirs', b: 'theirs' });
  });

  it.each([
    ['throws', () => fail('oops'), 'oops'],
    ['returns nothing', () => undefined as never, 'to return the changed data of "titles"'],
  ])('is reported once and left out if it %s, and the query is read', (_, patch, message) => {
    const { reads, reports, hear, watch, shown } = setUp(patch);
    watch('other');
    for (const list of ['all', 'other']) reads.answer({ a: 'old' }, list);
    hear({ a: 'new' });
    expect([shown(), reads.calls.length]).toEqual([{ a: 'old' }, 4]);
    expect(reports.map(messageOf)).toEqual([expect.stringContaining(message)]);
    expect(reports[0]!.module).toBe('titles');
  });

  it('gets advice in development if it changes data that has it already', () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
    for (const patch of [merge, (data: Titles) => ({ a: `${data.a}!` })]) {
      const { reads, hear } = setUp(patch);
      reads.answer({ a: 'x' });
      hear({ a: 'y' });
    }
    expect(warn.mock.calls).toEqual([['%s', expect.stringContaining('"titles" for "changed"')]]);
  });
});

describe("a write's reply", () => {
  function writing() {
    const app = setUp();
    app.reads.answer({ a: 'old' });
    app.write({ a: 'mine' });
    return app;
  }

  it("takes the patch's place in one step, and only an entry that doesn't take it is read", () => {
    const { reads, writes, watch, entries } = writing();
    watch('apart');
    reads.answer({});
    writes.answer({ a: 'Mine' });
    expect(entries.map(({ data }) => data?.a)).toEqual([undefined, 'old', 'mine', 'Mine']);
    expect(reads.inputs()).toEqual(['all', 'apart', 'apart']);
  });

  it.each<[string, (app: ReturnType<typeof setUp>) => unknown, number]>([
    ['its own echo came', ({ hear }) => hear({ a: 'Mine' }), 0],
    ['another row changed', ({ hear }) => hear({ b: 'x' }), 0],
    ['it has undone an update', ({ hear }) => hear({ a: 'newer' }), 1],
    ['the entry went stale', ({ runtime, titles }) => runtime.dispatch(titles.refetch()), 1],
    ['a put was ignored', ({ runtime, titles }) => runtime.dispatch(titles.put({}, 'all')), 1],
    ['100 updates came', ({ hear }) => Array.from({ length: 100 }, () => hear({ b: 'x' })), 0],
    ['101 updates came', ({ hear }) => Array.from({ length: 101 }, () => hear({ b: 'x' })), 1],
  ])('calls for the right number of reads when %s', (_, meanwhile, count) => {
    const app = writing();
    meanwhile(app);
    app.writes.answer({ a: 'Mine' });
    expect(app.reads.calls).toHaveLength(1 + count);
  });

  it('is followed by a read when the entry was read during the write, as it may be older', () => {
    const { reads, writes, watch, shown } = writing();
    watch('other');
    reads.answer({ a: 'newer' });
    writes.answer({ a: 'Mine' });
    reads.answer({ a: 'newer' });
    expect([shown('other'), reads.inputs()]).toEqual([{ a: 'newer' }, ['all', 'other', 'other']]);
  });

  it('is followed by a read when the write has outdated one', () => {
    const { runtime, titles, reads, writes, write } = setUp();
    reads.answer({ a: 'old' });
    runtime.dispatch(titles.refetch());
    write({ a: 'mine' });
    reads.answer({ a: 'old', b: 'new' });
    writes.answer({ a: 'Mine' });
    expect(reads.calls).toHaveLength(3);
  });
});
