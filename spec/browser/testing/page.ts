import { expectEpic, expectEpicAsync, sweepRuntime } from 'epic-runtime/testing';
import type { Action } from 'redux';
import { defer, delay, ignoreElements, mergeMap, type Observable } from 'rxjs';

const a = { type: 'a' };
const expectRead = (read: () => Promise<unknown>) =>
  expectEpicAsync(() => defer(async () => ({ type: 'read', payload: await read() })), {
    expected: ['(r|)', { r: { type: 'read', payload: 'text' } }],
  });
const sweepCall = (call: () => Promise<unknown>) =>
  sweepRuntime({
    epic: (action$: Observable<Action>) => action$.pipe(mergeMap(call), ignoreElements()),
    actions: [a],
  });

/** The tests that the page can run. */
export const tests = {
  marbles: () =>
    expectEpic((action$: Observable<Action>) => action$.pipe(delay(2)), {
      actions: ['a', { a }],
      expected: ['--a', { a }],
    }),
  blob: () => expectRead(() => new Blob(['text']).text()),
  response: () => expectRead(() => new Response(new Blob(['"text"'])).json()),
  sweep: () => sweepCall(async () => (await fetch('/notes', { method: 'DELETE' })).json()),
  socket: () => sweepCall(() => Promise.resolve(new WebSocket(`ws://${location.host}`))),
  io: () => expectRead(() => new Promise(() => indexedDB.open('never answered'))),
};

Object.assign(globalThis, { tests });
