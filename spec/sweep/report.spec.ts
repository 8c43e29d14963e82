/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { combineEpics, ofType } from 'redux-observable';
import * as rx from 'rxjs';
import { reducerOf, sweep, type Epic, type Loose } from './set-up';

const loading =
  (type: string, handle: (error: Loose) => Loose): Epic =>
  (action$, _, { api }) =>
    action$.pipe(
      ofType(type),
      rx.mergeMap(() =>
        api[type]().pipe(
          rx.map(() => ({ type: 'loaded' })),
          rx.catchError(handle),
        ),
      ),
    );
const shared = (error: Loose) => [{ type: 'failed', text: error.body.text }];
const alike = (error: Loose) => [{ type: 'failed', text: error.body.text }];
const idsIn = (message = '') =>
  message.split('\n\n').flatMap((part) => {
    const ids = part.match(/^(crash|stuck) .*/gm);
    return ids ? [[...ids]] : [];
  });

it('tells the crashes of one handler once, and lists the id of each', async () => {
  const epic = combineEpics<Loose>(loading('a', shared), loading('b', alike), loading('c', shared));
  const { message, findings } = await sweep({ epic, actions: ['a', 'b', 'c'] });
  expect(findings.map(({ id }) => id)).toEqual(['crash a', 'crash b', 'crash c']);
  expect(message).toMatch(/^The sweep found 3 faults, with 2 causes\./);
  expect(idsIn(message)).toEqual([['crash a', 'crash c'], ['crash b']]);
  expect(message?.match(/1\. Dispatch/g)).toHaveLength(2);
});

it('keeps apart the calls that nothing catches', async () => {
  const pass = (error: Loose) => rx.throwError(() => error);
  const epic = combineEpics<Loose>(loading('a', pass), loading('b', pass));
  const { message } = await sweep({ epic, actions: ['a', 'b'], error: () => new Error('Down') });
  expect(idsIn(message)).toEqual([['crash a'], ['crash b']]);
});

it('tells a flag once that several actions leave', async () => {
  const quiet = () => [{ type: 'failed' }];
  const on = { isLoading: true };
  const { message } = await sweep({
    reducer: reducerOf(
      {},
      { a: on, b: on, c: { isBusy: true }, loaded: { isLoading: false, isBusy: false } },
    ),
    epic: combineEpics<Loose>(...['a', 'b', 'c'].map((type) => loading(type, quiet))),
    actions: ['a', 'b', 'c'],
  });
  expect(idsIn(message)).toEqual([
    ['stuck a notes.isLoading', 'stuck b notes.isLoading'],
    ['stuck c notes.isBusy'],
  ]);
});

it('lists what it could not judge, and only counts the actions that make no call', async () => {
  const idle = Array.from({ length: 40 }, (_, n) => `idle${n}`);
  const epic = combineEpics<Loose>(
    loading('a', shared),
    loading('b', () => (alert('Failed'), [])),
  );
  const { message, skipped } = await sweep({ epic, actions: ['a', 'b', ...idle] });
  expect(message).toMatch(
    /Skipped:\n {2}"b": After api\.b fails, it throws ReferenceError.*\n\n40 actions make no call\.$/,
  );
  expect(message).not.toContain('idle');
  expect(skipped).toHaveLength(41);
});
