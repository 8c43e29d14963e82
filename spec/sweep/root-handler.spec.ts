// Many apps put one catchError around their root epic, which logs and subscribes to it again.
/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { combineEpics } from 'redux-observable';
import * as rx from 'rxjs';
import {
  careful,
  ended,
  expectSkipped,
  idsOf,
  onSave,
  put,
  saved,
  type Epic,
  type Loose,
} from './set-up';

const rootOf =
  (...epics: Epic[]): Epic =>
  (...given) =>
    combineEpics<Loose>(...epics)(...given).pipe(rx.catchError((_, again$) => again$));
const reading = (describe: (error: Loose, state: Loose) => unknown) =>
  onSave((action, services, state$) =>
    put(action, services).pipe(ended((error) => describe(error, state$.value))),
  );
const startUp: Epic = (_, __, { api }) => api.me().pipe(rx.ignoreElements());

it.each<[string, Epic]>([
  [
    'a call with no catchError of its own',
    onSave((action, services) => put(action, services).pipe(rx.map(saved))),
  ],
  ['a handler that reads the response of an error', reading((error) => error.response.data)],
])('finds the flag that is left by %s', async (_, epic) => {
  expect(await idsOf({ epic: rootOf(startUp, epic) })).toEqual(['stuck save notes.isSaving']);
});

it('finds a root handler that ends every epic', async () => {
  const epic: Epic = (...given) =>
    onSave(put)(...given).pipe(
      rx.map(saved),
      rx.catchError(() => [saved()]),
    );
  expect(await idsOf({ epic })).toEqual(['deaf save']);
});

it.each<[string, Epic, string]>([
  [
    'a handler that needs a signed-in user',
    reading((_, state) => state.notes.user.id),
    'may need a state',
  ],
  ["a handler that needs a browser's global", reading(() => alert('Failed')), 'in a browser'],
])('skips the flag that is left by %s', (_, epic, reason) =>
  expectSkipped({ epic: rootOf(epic) }, reason),
);

it("doesn't take the start-up calls that follow a caught throw for the action's own", async () => {
  const epic = rootOf(
    startUp,
    careful,
    onSave((_, __, state$) => state$.value.no.such),
  );
  await expectSkipped({ epic }, 'a placeholder may be to blame');
});
