/** @jest-environment jsdom */
/* eslint-disable @typescript-eslint/no-unsafe-member-access -- the apps are as loose as JavaScript ones */
import axios from 'axios';
import * as rx from 'rxjs';
import { checkClient, NOTES } from './http-clients';
import { ended, idsOf, onSave, type Loose } from './set-up';

describe('axios, on XMLHttpRequest', () =>
  checkClient(async (body) => (await axios.post<unknown>(NOTES, body)).data));

describe('fetch, which jsdom lacks', () =>
  checkClient(async (body) => {
    const response = await fetch(NOTES, { method: 'POST', body: JSON.stringify(body) });
    if (!response.ok) throw new Error(response.headers.get('Content-Type')!);
    return response.json() as unknown;
  }));

it("finds a handler that reads the response of axios's network error", async () => {
  const epic = onSave(() =>
    rx.from(axios.get('/notes')).pipe(ended((error: Loose) => error.response.data)),
  );
  expect(await idsOf({ epic })).toEqual(['crash save']);
});
