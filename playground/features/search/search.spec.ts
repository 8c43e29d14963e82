import { expectRuntime } from 'epic-runtime/testing';
import { find, search, typed } from './search';

const nothing = { total: 0, hits: [] };
const found = { total: 1, hits: [{ name: 'rxjs', version: '7.8.2', description: '' }] };

it('lists packages at the start, then searches once the typing pauses', () => {
  expectRuntime({
    modules: [search],
    dependencies: ({ cold }) => ({
      api: { search: (query) => cold('-(x|)', { x: query ? found : nothing }) },
    }),
    actions: ['10ms a 99ms b', { a: typed('r'), b: typed('rx') }],
    expectedActions: [
      'qn 308ms rf',
      {
        q: find.request(''),
        n: find.success(nothing),
        r: find.request('rx'),
        f: find.success(found),
      },
    ],
  });
});

it('drops a slow search at the next keystroke', () => {
  expectRuntime({
    modules: [search],
    dependencies({ cold, expectSubscriptions }) {
      const slow = cold('100ms (x|)', { x: nothing });
      expectSubscriptions(slow.subscriptions).toBe('^ 49ms !');
      return { api: { search: (query) => (query ? cold('-(x|)', { x: found }) : slow) } };
    },
    actions: ['50ms a', { a: typed('rx') }],
    expectedActions: [
      'q 249ms rf',
      { q: find.request(''), r: find.request('rx'), f: find.success(found) },
    ],
  });
});

it('keeps the message of a failure', () => {
  const faults = { slow: false, failing: false };
  const idle = { query: '', loading: false, result: null, error: null };
  expectRuntime({
    modules: [search],
    dependencies: ({ cold }) => ({ api: { search: () => cold('----#', {}, new Error('Down')) } }),
    expectedState: [
      '(il)e',
      {
        i: { faults, search: idle },
        l: { faults, search: { ...idle, loading: true } },
        e: { faults, search: { ...idle, error: 'Down' } },
      },
    ],
  });
});
