// What has to hold for each HTTP client, in Node and in jsdom.
/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access -- the apps are as loose as JavaScript ones */
import type { SweepCall } from 'epic-runtime/testing';
import * as rx from 'rxjs';
import { ended, forgetful, idsOf, onSave, reducerOf, sweep, type Loose } from './set-up';

/** The sweep answers it. Nothing listens there, should a request get out. */
export const NOTES = 'http://127.0.0.1:9/notes';

/** `post` gives the body of the answer, and fails on a 500. */
export function checkClient(post: (body: Loose) => rx.ObservableInput<Loose>) {
  const posting = (flatten = rx.mergeMap) =>
    onSave(({ payload }) => rx.defer(() => post(payload.note)).pipe(ended()), flatten);

  it('passes a correct app, and gives it a placeholder', async () => {
    const reducer = reducerOf(
      {},
      { saved: ({ payload }) => ({ title: payload.notes[0].title.trim() }) },
    );
    expect(await sweep({ epic: posting(), reducer })).toEqual({ findings: [], skipped: [] });
  });

  it('names the call by its method and path', async () => {
    const actions = [{ type: 'save', payload: { note: { title: 'Milk' } } }];
    const { findings } = await sweep({ epic: posting(), reducer: forgetful, actions });
    expect(findings).toMatchObject([
      { rule: 'stuck', call: { name: 'POST /notes', args: [NOTES, '{"title":"Milk"}'] } },
    ]);
  });

  it('gives it the answer of the test', async () => {
    const seen = new Set<string>();
    const reducer = reducerOf({}, { saved: ({ payload }) => seen.add(JSON.stringify(payload)) });
    await sweep({ epic: posting(), reducer, answer: ({ name }: SweepCall) => ({ name }) });
    expect([...seen]).toEqual(['{"name":"POST /notes"}']);
  });

  it('finds a call that nothing catches', async () => {
    expect(
      await idsOf({
        epic: onSave(({ payload }) =>
          rx.from(post(payload.note)).pipe(rx.map(() => ({ type: 'saved' }))),
        ),
      }),
    ).toEqual(['crash save']);
  });

  it('finds a lost write', async () => {
    const writes = ({ name }: SweepCall) => name.startsWith('POST');
    expect(await idsOf({ epic: posting(rx.switchMap), writes })).toEqual(['lost save']);
  });
}
