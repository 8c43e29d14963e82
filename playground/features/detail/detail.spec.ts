import { expectEpic, expectRuntime } from 'epic-runtime/testing';
import { detail } from './detail';

const rxjs = {
  name: 'rxjs',
  version: '7.8.2',
  description: '',
  license: '',
  bytes: 1,
  dependencies: [],
  dependents: [],
};
const actions = {
  w: detail.watch('rxjs'),
  u: detail.unwatch('rxjs'),
  r: detail.request('rxjs'),
  s: detail.success(rxjs, 'rxjs'),
};

it('reads a package for its first visit, and for one that comes over a minute later', () => {
  expectRuntime({
    modules: [detail],
    dependencies: ({ cold }) => ({ api: { detail: () => cold('-(x|)', { x: rxjs }) } }),
    actions: ['        w-uwu 60s w', actions],
    expectedActions: ['rs--- 60s rs', actions],
  });
});

it('gives up after ten seconds', () => {
  const error = { message: 'The server took too long to answer.' };
  expectEpic(detail, {
    dependencies: ({ cold }) => ({ api: { detail: () => cold('-') } }),
    actions: ['r', actions],
    expected: ['10s f', { f: detail.failure(error, 'rxjs') }],
  });
});
