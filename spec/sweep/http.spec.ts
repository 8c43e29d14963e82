/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access -- the apps are as loose as JavaScript ones */
import axios from 'axios';
import * as rx from 'rxjs';
import { ajax } from 'rxjs/ajax';
import { fromFetch } from 'rxjs/fetch';
import { checkClient, NOTES } from './http-clients';
import { ended, expectSkipped, idsOf, onSave, reducerOf, sweep, type Loose } from './set-up';

const asPost = (body: unknown) => ({ method: 'POST', body: JSON.stringify(body) });
const bodyOf = (response: Response) =>
  response.ok ? response.json() : Promise.reject(new Error('Refused'));
const calling = (call: () => rx.ObservableInput<unknown>, describe?: (error: Loose) => unknown) =>
  onSave(() => rx.defer(call).pipe(ended(describe)));

describe('fetch', () => checkClient((body) => fetch(NOTES, asPost(body)).then(bodyOf)));
describe('fromFetch', () =>
  checkClient((body) => fromFetch(NOTES, { ...asPost(body), selector: bodyOf })));
describe('ajax', () =>
  checkClient((body) => ajax.post(NOTES, body).pipe(rx.map(({ response }) => response))));
describe('axios, with its adapter for fetch', () =>
  checkClient(async (body) => (await axios.post<unknown>(NOTES, body, { adapter: 'fetch' })).data));

it('finds an app that takes the body of a 500 for data', async () => {
  const { findings } = await sweep({
    epic: calling(async () => (await fetch('/notes')).json()),
    reducer: reducerOf({}, { saved: ({ payload }) => ({ titles: payload.notes.map(String) }) }),
  });
  expect(findings).toMatchObject([
    { id: 'crash save', steps: expect.arrayContaining(['GET /notes fails with a status of 500.']) },
  ]);
});

it('finds a handler that expects a response of a network error', async () => {
  const { findings } = await sweep({
    epic: calling(
      () => ajax('/notes'),
      (error) => error.response.message,
    ),
  });
  expect(findings).toMatchObject([
    { id: 'crash save', steps: expect.arrayContaining(['GET /notes fails with a network error.']) },
  ]);
});

describe("a handler that relies on the format of the server's errors", () => {
  const epic = calling(
    () => ajax('/notes'),
    ({ response }) => response?.problems[0].title,
  );

  it('is skipped', () => expectSkipped({ epic }, 'with `error`'));

  it('passes once `error` gives that body', async () => {
    const error = () => ({ problems: [{ title: 'Late' }] });
    expect(await sweep({ epic, error })).toEqual({ findings: [], skipped: [] });
  });
});

it('fails each of two calls to one endpoint', async () => {
  const query = () => ajax.post('/graphql', {});
  const epic = onSave(() =>
    query().pipe(
      ended(),
      rx.mergeMap((action) =>
        action.type === 'saved' ? query().pipe(rx.ignoreElements()) : [action],
      ),
    ),
  );
  expect(await idsOf({ epic })).toEqual(['crash save']);
});
