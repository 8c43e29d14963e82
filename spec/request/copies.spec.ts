import { createRuntime, defineRequest } from 'epic-runtime';
import type { Action, Middleware } from 'redux';
import { NEVER } from 'rxjs';
import { start } from '../support/fixtures';
import { outcomeOf } from './set-up';

const echo = defineRequest({ name: 'echo', work: (input: unknown) => input });

/** Middleware that drops each request, and dispatches one with another payload. */
function askThrough(change: (payload: never) => unknown, payload: unknown) {
  const resend: Middleware = (api) => (next) => (action) => {
    const given = action as Action & { payload: never; resent?: true };
    return given.type !== 'echo/request' || given.resent
      ? next(action)
      : api.dispatch({ ...given, payload: change(given.payload), resent: true });
  };
  return createRuntime({ modules: [echo], middleware: [resend] }).request(echo, payload);
}

const order = { id: 1, lines: [{ sku: 'a' }], note: null };

it.each([
  ['a deep clone', JSON.parse(JSON.stringify(order))],
  ['more fields at any depth', { ...order, token: 't', lines: [{ sku: 'a', price: 1 }] }],
])('a caller awaits a resent request whose payload is %s', async (_, payload) => {
  await expect(askThrough(() => payload, order)).resolves.toBe(payload);
});

it.each([
  ['a changed field', { ...order, lines: [{ sku: 'b' }] }],
  ['a missing field', { id: 1, lines: order.lines }],
  ['a longer list', { ...order, lines: [...order.lines, { sku: 'b' }] }],
  ['an object for a list', { ...order, lines: { 0: { sku: 'a' }, length: 1 } }],
])("a caller doesn't take a request with %s for its own", async (_, payload) => {
  await expect(askThrough(() => payload, order)).rejects.toThrow('No asyncEpic took');
});

it('comparing two payloads with a cycle comes to an end', async () => {
  const ring = () => {
    const node: { next?: object } = {};
    return (node.next = node);
  };
  await expect(askThrough(ring, ring())).rejects.toThrow('No asyncEpic took');
});

it.each(['its own', "the outer request's"])(
  'a nested request obeys %s signal, with no AbortSignal.any',
  async (whose) => {
    jest.spyOn(AbortSignal, 'any').mockImplementation(() => undefined as never);
    const [own, outers] = [new AbortController(), new AbortController()];
    const inner = defineRequest({ name: 'inner', work: () => NEVER });
    const outer = defineRequest({
      name: 'outer',
      requires: [inner],
      work: (_: null, { request }) => request(inner, undefined, { signal: own.signal }),
    });
    const { runtime } = start([outer]);
    const result = outcomeOf(runtime.request(outer, null, outers));
    (whose === 'its own' ? own : outers).abort();
    expect(runtime.getState().inner.status).toBe('idle');
    expect(await result).toBe('AbortError');
  },
);
