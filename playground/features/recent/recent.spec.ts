import { composeRuntimes, createRuntime } from 'epic-runtime';
import { expectRuntime } from 'epic-runtime/testing';
import { NEVER, of, throwError } from 'rxjs';
import type { Api } from '../../app/api-client';
import { detail } from '../detail/detail';
import { followed, route } from '../navigation/navigation';
import { recent, rememberVisits, viewed } from './recent';

it("notes each package that is on show, and none that couldn't be read", async () => {
  const explorer = createRuntime({
    modules: [detail, recent],
    dependencies: {
      api: {
        detail: (name: string) =>
          name === 'missing' ? throwError(() => new Error()) : of({ name } as never),
      } as unknown as Api,
    },
  });
  const navigation = createRuntime({ modules: [route], dependencies: { traversed$: NEVER } });
  const app = composeRuntimes(
    { explorer, navigation },
    {
      project: (states) => ({ ...states.navigation, ...states.explorer }),
      epics: { rememberVisits },
    },
  );
  for (const name of ['rxjs', 'missing', 'redux', 'rxjs']) {
    navigation.dispatch(followed({ page: 'package', name }));
    explorer.dispatch(detail.watch(name));
    await app.whenIdle();
  }
  expect(explorer.getState().recent).toEqual(['rxjs', 'redux']);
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
