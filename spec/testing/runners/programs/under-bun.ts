// The kit under Bun. It imports only the package and its peers, so it runs beside the packed one.
import assert from 'node:assert/strict';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ofType } from 'epic-runtime';
import {
  anyService,
  expectEpic,
  expectEpicAsync,
  exploreRuntime,
  sweepRuntime,
} from 'epic-runtime/testing';
import type { Action } from 'redux';
import { delay, map, mergeMap, type Observable } from 'rxjs';

interface Services {
  put: () => Promise<unknown>;
}
const [save, saved] = [{ type: 'save' }, { type: 'saved' }];
const epic = (action$: Observable<Action>, _: unknown, { put }: Services) =>
  action$.pipe(
    ofType('save'),
    mergeMap(() => put()),
    map(() => saved),
  );

async function main() {
  const actions = ['s', { s: save }] as const;
  expectEpic((action$: Observable<Action>) => action$.pipe(delay(2)), {
    actions,
    expected: ['--s', { s: save }],
  });
  await expectEpicAsync(epic, {
    dependencies: { put: () => new Promise((resolve) => setTimeout(resolve, 1000)) },
    actions,
    expected: ['1s d', { d: saved }],
  });

  const exploring = exploreRuntime({
    epic,
    dependencies: ({ reply }) => ({ put: () => reply(1, { mayFail: new Error('Offline') }) }),
    actions: [save],
    replay: { gaps: [0], replies: [{ failAfter: 5 }] },
  });
  await assert.rejects(exploring, /reply 1 fails/);
  await assert.rejects(
    sweepRuntime({ epic, dependencies: anyService(), actions: [save] }),
    /crash save/,
  );

  const received: unknown[] = [];
  const server = createServer(({ method }, response) =>
    response.end(String(received.push(method))),
  );
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const put = () =>
    new Promise((resolve, reject) =>
      request(url, { method: 'DELETE' }, resolve).on('error', reject).end(),
    );
  try {
    await assert.rejects(
      sweepRuntime({ epic, dependencies: { put }, actions: [save] }),
      /tried to reach/,
    );
    await (await fetch(url)).text();
    assert.deepEqual(received, ['GET']);
  } finally {
    server.closeAllConnections();
    server.close();
  }
  console.log('The testing kit works.');
}

void main();
