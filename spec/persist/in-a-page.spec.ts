/** @jest-environment jsdom */
import { open, record } from './set-up';

function hide() {
  jest.spyOn(document, 'visibilityState', 'get').mockReturnValue('hidden');
  document.dispatchEvent(new Event('visibilitychange'));
}

it.each([
  ['localStorage', 'hidden', hide],
  ['sessionStorage', 'left', () => window.dispatchEvent(new Event('pagehide'))],
] as const)('has written to %s by the time that the page is %s', async (name, _, leave) => {
  const storage = window[name];
  const { saved, put } = await open(storage);
  put('a', 1);
  document.dispatchEvent(new Event('visibilitychange'));
  expect(storage.getItem('app:a')).toBeNull();
  leave();
  expect(storage.getItem('app:a')).toBe(record(1));
  await saved.close();
});

it('removes its listeners when the runtime is disposed', async () => {
  const spies = [document, window].map((target: EventTarget) => [
    jest.spyOn(target, 'addEventListener'),
    jest.spyOn(target, 'removeEventListener'),
  ]);
  (await open(localStorage)).runtime.dispose();
  for (const [added, removed] of spies) {
    expect(added).toHaveBeenCalledTimes(1);
    expect(removed!.mock.calls).toEqual(added!.mock.calls);
  }
});

it('writes a change that is made as the page hides, without waiting for a timer', async () => {
  const { saved, put } = await open(localStorage, { prefix: 'late' });
  document.addEventListener('visibilitychange', () => put('a', 'draft'), { once: true });
  hide();
  await Promise.resolve();
  expect(localStorage.getItem('late:a')).toBe(record('draft'));
  await saved.close();
});
