import { expectEpic, expectRuntime } from 'epic-runtime/testing';
import { followed, restored } from '../navigation/navigation';
import { recent, rememberVisits, viewed } from './recent';

it('notes the package of a deep link, and each one visited after it', () => {
  expectEpic(rememberVisits, {
    initialState: { route: { page: 'package', name: 'rxjs' } },
    actions: [
      ' -sp',
      { s: followed({ page: 'scan' }), p: restored({ page: 'package', name: 'redux' }) },
    ],
    expected: ['a-b', { a: viewed('rxjs'), b: viewed('redux') }],
  });
});

it('keeps five names, each once, the latest first', () => {
  const state = (names: string) => ({ recent: names.split(' ') });
  expectRuntime({
    modules: [recent],
    preloadedState: state('a b c d e'),
    actions: ['      -cf', { c: viewed('c'), f: viewed('f') }],
    expectedState: ['stu', { s: state('a b c d e'), t: state('c a b d e'), u: state('f c a b d') }],
  });
});
