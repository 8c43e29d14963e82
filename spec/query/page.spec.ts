import { getEventListeners } from 'node:events';
import { runList, useFakeTime } from './set-up';

const pass = useFakeTime();
let network: EventTarget;
let page: EventTarget & { visibilityState: string };

beforeEach(() => {
  network = new EventTarget();
  page = Object.assign(new EventTarget(), { visibilityState: 'visible' });
  Object.assign(globalThis, {
    document: page,
    addEventListener: network.addEventListener.bind(network),
    removeEventListener: network.removeEventListener.bind(network),
  });
});

function becomes(visibilityState: string) {
  page.visibilityState = visibilityState;
  page.dispatchEvent(new Event('visibilitychange'));
}

it.each([
  ['the page becomes visible', () => becomes('visible')],
  ['the network returns', () => network.dispatchEvent(new Event('online'))],
])('reads the watched entries that are old or have failed when %s', (_, happen) => {
  const { loaded, watch, reads } = runList();
  loaded('old');
  loaded('unwatched').stop();
  pass(60_000);
  loaded('fresh');
  watch('failed');
  reads.fail();
  watch('in flight');
  becomes('hidden');
  expect(reads.calls).toHaveLength(5);
  happen();
  reads.answer([], 'in flight');
  expect(reads.inputs().slice(5)).toEqual(['old', 'failed']);
});

it('pauses polls in a hidden page, and makes up for one at most', () => {
  const { loaded, reads } = runList({ refetchEvery: 1000 });
  loaded();
  becomes('hidden');
  pass(500);
  becomes('visible');
  becomes('hidden');
  pass(10_000);
  expect([reads.calls.length, jest.getTimerCount()]).toEqual([1, 0]);
  becomes('visible');
  reads.answer([]);
  expect(reads.calls).toHaveLength(2);
  pass(1000);
  expect(reads.calls).toHaveLength(3);
});

it('still reads what an action makes stale in a hidden page', () => {
  const { loaded, send, reads } = runList();
  loaded();
  becomes('hidden');
  send('changed');
  expect(reads.calls).toHaveLength(2);
});

it('leaves no listener on the page after dispose', () => {
  const { runtime, loaded, send } = runList();
  loaded();
  send('signedOut');
  const count = () =>
    getEventListeners(page, 'visibilitychange').length +
    getEventListeners(network, 'online').length;
  expect(count()).toBe(2);
  runtime.dispose();
  expect(count()).toBe(0);
});
