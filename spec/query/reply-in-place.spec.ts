import { createRuntime, defineRequest } from 'epic-runtime';
import { defineQuery, watchQuery } from 'epic-runtime/query';

type Issue = { id: number; title: string };

const rename = defineRequest({
  name: 'rename',
  work: ({ id, title }: Issue) => Promise.resolve({ id, title: title.trim() }),
});

it.each([
  { usesReply: true, expected: { reads: 0, title: 'Crash' } },
  { usesReply: false, expected: { reads: 5, title: 'As read' } },
])(
  'a write to a row in four lists and on its own page costs $expected.reads reads if usesReply is $usesReply',
  async ({ usesReply, expected }) => {
    let reads = 0;
    const read = (id: number) => (reads++, Promise.resolve({ id, title: 'As read' }));
    const merged = (row: Issue, issue: Issue) => (row.id === issue.id ? issue : row);
    const inList = (rows: Issue[], issue: Issue) => rows.map((row) => merged(row, issue));

    let list = defineQuery({
      name: 'list',
      work: async (_column: string) => [await read(1)],
    }).changedBy(rename, inList);
    let detail = defineQuery({ name: 'detail', work: read }).changedBy(rename, merged);
    if (usesReply) {
      list = list.updatedBy(rename.success, (rows, { payload }) => inList(rows, payload));
      detail = detail.updatedBy(rename.success, (row, { payload }) => merged(row, payload));
    }

    const runtime = createRuntime({ modules: [rename] });
    const columns = ['all', 'open', 'mine', 'urgent'];
    for (const column of columns) watchQuery(runtime, list, column).subscribe();
    watchQuery(runtime, detail, 1).subscribe();
    await runtime.whenIdle();
    reads = 0;

    await runtime.request(rename, { id: 1, title: ' Crash ' });
    await runtime.whenIdle();

    const state = runtime.getState();
    const rows = [
      ...columns.map((column) => list.entry(state, column).data?.[0]),
      detail.entry(state, 1).data,
    ];
    expect(rows.map((row) => row?.title)).toEqual(Array(5).fill(expected.title));
    expect(reads).toBe(expected.reads);
    runtime.dispose();
  },
);
