import { expectEpic, expectRuntime } from 'epic-runtime/testing';
import { faultsSet, serverBack } from '../faults/faults';
import { paused, results, search, typed } from './search';

const row = (name: string) => ({ name, version: '1.0.0', description: '' });
const first = { items: [row('a')], next: 'a', total: 2 };
const second = { items: [row('b')], next: null, total: 2 };

it('searches once the typing pauses', () => {
  expectEpic(search, {
    actions: ['a 99ms b', { a: typed('r'), b: typed('rx ') }],
    expected: ['300ms p', { p: paused('rx') }],
  });
});

it('adds the next page to the list', () => {
  expectRuntime({
    modules: [search],
    dependencies: ({ cold }) => ({
      api: { search: (_query, after) => cold('-(x|)', { x: after === 'a' ? second : first }) },
    }),
    actions: ['w-m', { w: results.watch(''), m: results.more('') }],
    expectedActions: [
      'rfrs',
      {
        r: results.request(''),
        f: results.success(first, ''),
        s: results.success({ ...second, items: [row('a'), row('b')] }, ''),
      },
    ],
  });
});

it('searches again when the server is back', () => {
  expectRuntime({
    modules: [search],
    preloadedState: { faults: { slow: false, failing: true, offline: false, chatty: false } },
    dependencies: ({ cold }) => ({
      api: {
        search: (_query, _after, { state$ }) =>
          cold(state$.value.faults.failing ? '-#' : '-(x|)', { x: second }, new Error('Down')),
      },
    }),
    actions: ['w-u', { w: results.watch(''), u: faultsSet({ failing: false }) }],
    expectedActions: [
      ['rf(br)', '---s'],
      {
        r: results.request(''),
        f: results.failure({ message: 'Down' }, ''),
        b: serverBack(),
        s: results.success(second, ''),
      },
    ],
  });
});
