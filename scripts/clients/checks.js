// Sends writes through an outbox with each sample of the guide, and with the outbox's default rules.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { after, afterEach, beforeEach, describe, it } from 'node:test';
import { createRuntime } from 'epic-runtime';
import { defineOutbox } from 'epic-runtime/persist';
import { filter, firstValueFrom } from 'rxjs';
import { server } from './server.js';
import * as apollo from './with-apollo';
import * as axios from './with-axios';
import * as fetch from './with-fetch';
import * as graphqlRequest from './with-graphql-request';
import * as openapiFetch from './with-openapi-fetch';
import * as supabase from './with-supabase';
import * as trpc from './with-trpc';

const CLIENTS = { fetch, axios, openapiFetch, supabase, trpc, apollo, graphqlRequest };
const PAGE = '<html>From the proxy</html>';

after(() => server.stop());

for (const [name, { sendComment }] of Object.entries(CLIENTS)) {
  const isGraphql = name === 'apollo' || name === 'graphqlRequest';

  describe(name, { timeout: 20_000 }, () => {
    const outbox = defineOutbox({ requests: [sendComment] });
    let runtime, endings, reports;

    const until = (isSo) => firstValueFrom(runtime.select(outbox).pipe(filter(isSo)));

    /** Queues two writes, and waits until the first has failed a try or both have ended. */
    async function sendTwo(...faults) {
      server.faults = faults;
      for (const text of ['first', 'second']) runtime.dispatch(sendComment.request(text));
      await until(([head]) => !head || head.tries > 0);
    }

    async function expectRefusal(fault) {
      await sendTwo(fault);
      await runtime.whenIdle();
      assert.deepEqual(endings, ['failure', 'success']);
      assert.deepEqual([...server.saved.values()], ['second']);
    }

    async function expectRecovery() {
      assert.deepEqual(endings, []);
      runtime.dispatch(outbox.retry());
      await until((entries) => !entries.length);
      await runtime.whenIdle();
      assert.deepEqual(endings, ['success', 'success']);
      assert.deepEqual([...server.saved.values()], ['first', 'second']);
    }

    beforeEach(async () => {
      await server.start();
      server.saved.clear();
      [endings, reports] = [[], []];
      runtime = createRuntime({ modules: [outbox], onError: ({ error }) => reports.push(error) });
      runtime.action$.subscribe(({ type }) => {
        endings.push(...(/(?<=\/)(?:success|failure)$/.exec(type) ?? []));
      });
    });

    afterEach(() => {
      runtime.dispose();
      assert.deepEqual(reports, []);
    });

    for (const status of [400, 403])
      it(`fails a write that the app refuses as a ${status}, and sends the next`, () =>
        expectRefusal({ status }));

    for (const status of [401, 429, 500, 503])
      it(`tries again when the app fails as a ${status}`, async () => {
        await sendTwo({ status });
        await expectRecovery();
      });

    if (isGraphql)
      it('fails a write whose GraphQL errors come in a 400', () =>
        expectRefusal({ status: 400, graphqlStatus: 400 }));

    for (const page of [PAGE, undefined]) {
      const body = page ? 'a page' : 'no body';

      it(`tries again after a proxy's 502 with ${body}`, async () => {
        await sendTwo({ proxyStatus: 502, page });
        await expectRecovery();
      });

      if (name === 'trpc')
        it(`can't tell a proxy's 413 with ${body} from an outage`, async () => {
          await sendTwo({ proxyStatus: 413, page });
          await expectRecovery();
        });
      else
        it(`fails a write on a proxy's 413 with ${body}`, () =>
          expectRefusal({ proxyStatus: 413, page }));
    }

    const isHonoured = name !== 'supabase';
    it(`${isHonoured ? 'waits as long as' : "can't see what"} Retry-After asks`, async (test) => {
      // RxJS's scheduler waits with `setInterval`.
      const timers = test.mock.method(globalThis, 'setInterval');
      await sendTwo({ [name === 'apollo' ? 'proxyStatus' : 'status']: 503, retryAfter: '123' });
      await runtime.whenIdle();
      const delays = timers.mock.calls.map((call) => call.arguments[1]);
      assert.equal(delays.includes(123_000), isHonoured);
      await expectRecovery();
    });

    it('tries again when the connection is refused', async () => {
      await server.stop();
      await sendTwo();
      await server.start();
      await expectRecovery();
    });

    it('saves a write once when the connection is reset before its answer', async () => {
      await sendTwo({ losesAnswer: true });
      assert.deepEqual([...server.saved.values()], ['first']);
      await expectRecovery();
    });

    it('closes the connection of a write that is cancelled', async () => {
      server.faults = [{ hangs: true }];
      runtime.dispatch(sendComment.request('first'));
      const [response] = await once(server.events, 'hanging');
      runtime.dispatch(sendComment.cancel());
      await once(response, 'close');
    });
  });
}
