// Uses the pages of the guides to live data and infinite lists, against a real server.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../support/type-check';
import { runSamples, writeSamples } from './run-samples';
import { samplesOf } from './samples';

const OUT = path.join(ROOT, '.scratch/live-guides');

/** A server, and a page that came from it. React looks for a DOM as it is imported, so this runs first. */
const BROWSER = `
  import { once } from 'node:events';
  import { createServer } from 'node:http';
  import { JSDOM } from 'jsdom';
  import { WebSocket, WebSocketServer } from 'ws';

  const http = createServer((request, response) => {
    const body = server.answer(new URL(request.url, origin));
    response.writeHead(body ? 200 : 500).end(JSON.stringify(body));
  });
  globalThis.server = { sockets: new WebSocketServer({ server: http }) };
  await once(http.listen(0, '127.0.0.1'), 'listening');

  const origin = 'http://127.0.0.1:' + http.address().port;
  const { window } = new JSDOM('', { url: origin });
  const { document, location } = window;
  const { fetch } = globalThis;
  Object.assign(globalThis, { window, document, location, WebSocket });
  globalThis.fetch = (url, options) => fetch(origin + url, options);
  globalThis.navigator ??= window.navigator;
`;

const TOOLS = `
  import assert from 'node:assert/strict';
  import { fireEvent, screen, waitFor } from '@testing-library/dom';
  import { createRuntime } from 'epic-runtime';
  import { createRoot } from 'react-dom/client';
  import { Provider } from 'react-redux';

  const reports = [];
  const runtime = createRuntime({ modules: [], onError: ({ error }) => reports.push(error.message) });
  const root = createRoot(document.body.appendChild(document.createElement('div')));
  const show = (page) => root.render(<Provider store={runtime}>{page}</Provider>);
  const until = (read, expected) =>
    waitFor(() => assert.deepEqual(read(), expected), { timeout: 15_000, interval: 5 });
  const rows = () => screen.queryAllByRole('listitem').map((row) => row.textContent).join('');
  const click = async (name) => {
    await until(() => screen.getByText(name).disabled, false);
    fireEvent.click(screen.getByText(name));
  };
  const rowOf = (id, room = 'a') => ({ id, room, text: id, title: id });
  /** Two of these ids, from the one after the cursor. */
  const pageOf = (ids, cursor) => {
    const from = ids.indexOf(cursor) + 1;
    const items = ids.slice(from, from + 2).map((id) => rowOf(id));
    return { items, next: from + 2 < ids.length ? items[1].id : null };
  };
`;

async function visit(guide: string, steps: string) {
  writeSamples(OUT, [
    ...samplesOf(path.join(ROOT, 'docs/guides', guide)),
    { name: 'browser.mjs', source: BROWSER },
    { name: 'visit.tsx', source: `${TOOLS}${steps}\nconsole.log('done'); process.exit();` },
  ]);
  const browser = pathToFileURL(path.join(OUT, 'browser.mjs')).href;
  const { stdout, stderr } = await runSamples(OUT, ['visit.tsx'], ['--import', browser]);
  return stdout + stderr;
}

it('a room shows each message once, through a burst, a dropped socket and a change of rooms', async () => {
  const steps = `
    import { Room } from './Room';

    const stored = [rowOf('1'), rowOf('x', 'b')];
    server.answer = ({ pathname }) => stored.filter(({ room }) => pathname === '/rooms/' + room);
    server.sockets.on('connection', (client) => {
      client.rooms = [];
      client.on('message', (text) => {
        const { rooms } = JSON.parse(text);
        for (const room of rooms.filter((room) => !client.rooms.includes(room)))
          client.send(JSON.stringify({ type: 'joined', room }));
        client.rooms = rooms;
      });
    });
    const clients = () => [...server.sockets.clients];
    const joined = () => clients().map(({ rooms }) => rooms);
    const push = (message) => clients()[0].send(JSON.stringify({ type: 'posted', message }));

    show(<Room room="a" />);
    await until(() => [rows(), joined()], ['1', [['a']]]);
    await runtime.whenIdle();
    for (const id of '234') stored.push(rowOf(id));
    for (const id of '2234') push(rowOf(id));
    await until(rows, '1234');

    stored.push(rowOf('5'));
    clients()[0].close();
    await until(() => [rows(), joined()], ['12345', [['a']]]);

    show(<Room room="b" />);
    await until(() => [rows(), joined()], ['x', [['b']]]);
    stored.push(rowOf('6'));
    show(<Room room="a" />);
    await until(rows, '123456');

    show(null);
    await until(joined, []);
    assert.deepEqual(reports, ['The server closed the socket']);
  `;
  expect(await visit('live-data.md', steps)).toBe('done\n');
}, 60_000);

it('the recipe for reconnecting tries again as soon as the network returns', async () => {
  const steps = `
    import { throwError } from 'rxjs';
    import { reconnecting } from './reconnect';

    let tries = 0;
    reconnecting(() => (tries++, throwError(() => new Error('Offline')))).subscribe();
    assert.equal(tries, 1);
    window.dispatchEvent(new window.Event('online'));
    assert.equal(tries, 2);
  `;
  expect(await visit('live-data.md', steps)).toBe('done\n');
}, 60_000);

it("an edit's reply takes the place of its patch, with no read", async () => {
  const steps = `
    import { watchQuery } from 'epic-runtime/query';
    import { edit, editableMessages } from './edit';

    let reads = 0;
    server.answer = () => (reads++, [rowOf('1')]);
    const text = () => editableMessages.entry(runtime.getState(), 'a').data[0].text;
    runtime.add(edit);
    watchQuery(runtime, editableMessages, 'a').subscribe();
    await runtime.whenIdle();

    runtime.dispatch(edit.request({ ...rowOf('1'), text: ' Hello ' }));
    assert.equal(text(), ' Hello ');
    await runtime.whenIdle();
    assert.deepEqual([text(), reads, reports], ['Hello', 1, []]);
  `;
  expect(await visit('live-data.md', steps)).toBe('done\n');
}, 60_000);

it('the feed reads on, keeps its rows through a failure and a refresh, and starts again', async () => {
  const steps = `
    import { Feed } from './Feed';
    import { feed } from './posts';

    let ids = [...'abcdefg'];
    let isDown = false;
    server.answer = ({ searchParams }) => !isDown && pageOf(ids, searchParams.get('after'));

    show(<Feed tag="news" />);
    await until(rows, 'ab');
    isDown = true;
    await click('More');
    await until(() => [rows(), screen.getByRole('alert').textContent], ['ab', 'The posts could not be read']);
    isDown = false;
    await click('More');
    await until(() => [rows(), screen.queryAllByRole('alert').length], ['abcd', 0]);

    ids = ['N', ...ids];
    runtime.dispatch(feed.refetch('news'));
    await until(rows, 'Nabcd');
    await click('More');
    await until(rows, 'Nabcde');
    await click('More');
    await until(() => [rows(), screen.queryAllByText('More').length], ['Nabcdefg', 0]);

    runtime.dispatch(feed.remove('news'));
    await until(rows, 'Na');
    assert.deepEqual(reports, []);
  `;
  expect(await visit('infinite-lists.md', steps)).toBe('done\n');
}, 60_000);

it('the chat adds older messages above and new ones below, and skips none after a trim', async () => {
  const steps = `
    import { useQuery } from 'epic-runtime/react';
    import { history, posted, trimmed } from './history';

    function Chat({ room }) {
      const { data, isLoadingMore } = useQuery(history, room);
      return data && <>
        {data.items.toReversed().map(({ id }) => <li key={id}>{id}</li>)}
        <button disabled={isLoadingMore} onClick={() => runtime.dispatch(history.more(room))}>Older</button>
      </>;
    }

    const ids = [...'54321'];
    server.answer = ({ searchParams }) => pageOf(ids, searchParams.get('before'));

    show(<Chat room="a" />);
    await until(rows, '45');
    await click('Older');
    ids.unshift('6');
    runtime.dispatch(posted(rowOf('6')));
    await until(rows, '23456');

    runtime.dispatch(trimmed({ room: 'a', keep: 2 }));
    await until(rows, '56');
    await click('Older');
    await until(rows, '3456');
    assert.deepEqual(reports, []);
  `;
  expect(await visit('infinite-lists.md', steps)).toBe('done\n');
}, 60_000);
