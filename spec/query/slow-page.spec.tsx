/** @jest-environment jsdom */
// Without `act`, so that React renders in slices, as it does in a browser.
import { defineQuery } from 'epic-runtime/query';
import { useSuspenseQuery } from 'epic-runtime/react';
import { setTimeout as sleep } from 'node:timers/promises';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { Boundary } from './boundary';
import { runtimeWith } from './set-up';

function SlowRow() {
  // eslint-disable-next-line no-empty -- it stands for a heavy component
  for (const end = performance.now() + 3; performance.now() < end;) {}
  return null;
}

it('makes one read that fails, though React takes many tasks to show the error', async () => {
  jest.spyOn(console, 'error').mockImplementation(() => undefined);
  const work = jest.fn((): Promise<string> =>
    sleep(10).then(() => Promise.reject(new Error('down'))),
  );
  const query = defineQuery({ name: 'query', work });
  const Page = () => useSuspenseQuery(query);
  const container = document.createElement('div');
  const root = createRoot(container);
  root.render(
    <Provider store={runtimeWith().runtime}>
      <Boundary>
        <Page />
        {Array.from({ length: 12 }, (_, key) => (
          <SlowRow key={key} />
        ))}
      </Boundary>
    </Provider>,
  );
  while (!container.textContent.startsWith('caught')) await sleep(10);
  root.unmount();
  expect(work).toHaveBeenCalledTimes(1);
});
