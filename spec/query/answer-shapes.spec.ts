import { defineQuery, loadQuery } from 'epic-runtime/query';
import { runtimeWith } from './set-up';

/** What an entry shows after its first read, and after its second. */
async function readTwice<Data>(work: (read: number) => Data) {
  let reads = 0;
  const query = defineQuery({ name: 'query', work: () => work(++reads), staleAfter: 0 });
  const { runtime, reports } = runtimeWith();
  const shown = [await loadQuery(runtime, query), await loadQuery(runtime, query)];
  expect(reports).toEqual([]);
  return shown as [Data, Data];
}

/** Makes objects that count how often they are looked into, and end a walk that would take for ever. */
function counting(most: number) {
  let looks = 0;
  return <Fields extends object>(fields: Fields) => ({
    get seen() {
      if (++looks > most) throw new Error(`Looked more than ${most} times.`);
      return true;
    },
    ...fields,
  });
}

it('takes objects that refer to each other as they come', async () => {
  const counted = counting(2000);
  const [, people] = await readTwice(() => {
    const all = Array.from({ length: 75 }, () => counted({ tags: [], knows: [] as object[] }));
    for (const each of all) each.knows.push(...all);
    return all;
  });
  expect(people[3]!.knows[5]).toBe(people[5]);
});

it('compares a part once, however many paths lead to it', async () => {
  const counted = counting(2000);
  const [first, second] = await readTwice((read) => {
    let level: object = counted({});
    for (let n = 0; n < 60; n++) level = counted({ left: level, right: level });
    return { read, level };
  });
  expect(second.read).toBe(2);
  expect(second.level === first.level).toBe(true);
});

it('takes an answer of any depth, and shares its first hundred levels', async () => {
  const nested = (depth: number) => Array.from({ length: depth }).reduce((inner) => [inner], 0);
  const [first, second] = await readTwice(() => [nested(99), nested(100), nested(10_000)]);
  expect(second.map((part, at) => part === first[at])).toEqual([true, false, false]);
});

it("notices a change in an array's named fields, holes or length", async () => {
  const [first, second] = await readTwice((read) => ({
    named: Object.assign([{ id: 1 }], { total: read }),
    dropped: Object.assign([1], read === 1 && { total: 1 }),
    holes: new Array<number>(read),
  }));
  expect([second.named.total, 'total' in second.dropped, second.holes.length]).toEqual([
    2,
    false,
    2,
  ]);
  expect(second.named[0]).toBe(first.named[0]);
});
