import { defineQuery } from 'epic-runtime/query';
import { useSuspenseQuery } from 'epic-runtime/react';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Suspense } from 'react';
import { renderToPipeableStream } from 'react-dom/server';
import { Provider } from 'react-redux';
import { runtimeWith } from './set-up';

async function render(work: (id: number) => Promise<string>) {
  const title = defineQuery({ name: 'title', work });
  const Title = ({ id }: { id: number }) => <h1>{useSuspenseQuery(title, id)}</h1>;
  const { runtime } = runtimeWith();
  const errors: unknown[] = [];
  const output = new PassThrough();
  const stream = renderToPipeableStream(
    <Provider store={runtime}>
      <main>
        <Suspense fallback="wait">
          <Title id={1} />
          <Title id={1} />
        </Suspense>
      </main>
    </Provider>,
    { onAllReady: () => stream.pipe(output), onError: (error) => void errors.push(error) },
  );
  return { markup: await text(output), errors, entry: title.entry(runtime.getState(), 1) };
}

it('reads once on a streaming server, and leaves the data in the state for the client', async () => {
  const work = jest.fn((id: number) => Promise.resolve(`Title ${id}`));
  const { markup, errors, entry } = await render(work);
  expect(markup).toContain('<h1>Title 1</h1><h1>Title 1</h1>');
  expect([errors, entry.data, work.mock.calls.length]).toEqual([[], 'Title 1', 1]);
});

it('leaves the fallback there when the read fails', async () => {
  const work = jest.fn(() => Promise.reject(new Error('down')));
  const { markup, errors } = await render(work);
  expect(markup).toContain('wait');
  expect([errors[0], work.mock.calls.length]).toEqual([{ name: 'Error', message: 'down' }, 1]);
});
