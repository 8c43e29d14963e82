import { expectEpic, expectRuntime } from 'epic-runtime/testing';
import { saveNote } from '../notes/notes';
import { detail } from './detail';

const rxjs = {
  name: 'rxjs',
  version: '7.8.2',
  description: '',
  license: '',
  bytes: 1,
  dependencies: [],
  dependents: [],
  note: '',
};
const note = { name: 'rxjs', text: 'Streams' };
const actions = {
  w: detail.watch('rxjs'),
  u: detail.unwatch('rxjs'),
  r: detail.request('rxjs'),
  s: detail.success(rxjs, 'rxjs'),
  n: saveNote.request(note),
  d: saveNote.success(note, note),
};

it('reads a package for its first visit, and for one that comes over a minute later', () => {
  expectRuntime({
    modules: [detail],
    dependencies: ({ cold }) => ({ api: { detail: () => cold('-(x|)', { x: rxjs }) } }),
    actions: ['        w-uwu 60s w', actions],
    expectedActions: ['rs--- 60s rs', actions],
  });
});

it('reads the package again once its note is saved', () => {
  expectRuntime({
    modules: [detail, saveNote],
    dependencies: ({ cold }) => ({
      api: {
        detail: () => cold('-(x|)', { x: rxjs }),
        saveNote: () => cold('--(x|)', { x: note }),
      },
    }),
    actions: ['         w-n', actions],
    expectedActions: [['rs--(dr)', '-----s'], actions],
  });
});

it('gives up after ten seconds', () => {
  const error = { name: 'TimeoutError', message: '"detail/request" took more than 10000 ms.' };
  expectEpic(detail, {
    dependencies: ({ cold }) => ({ api: { detail: () => cold('-') } }),
    actions: ['r', actions],
    expected: ['10s f', { f: detail.failure(error, 'rxjs') }],
  });
});
