// Runs commands and servers. None of them blocks this process, and each has a time limit.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { TestContext } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';

/** How long a command may take. An install with a cold cache is the slowest. */
const COMMAND_MS = 480_000;
const SERVER_START_MS = 120_000;
const ENV = { ...process.env, NEXT_TELEMETRY_DISABLED: '1', NG_CLI_ANALYTICS: 'false' };

export type Command = readonly [program: string, ...args: string[]];

/** Each program has a process group of its own, so that its workers end with it. */
const groups = new Set<number>();

function kill(group: number | undefined): void {
  if (group === undefined || !groups.delete(group)) return;
  try {
    process.kill(-group, 'SIGKILL');
  } catch {
    // All of its processes have ended already.
  }
}

// Ctrl+C doesn't reach other groups.
process.on('exit', () => groups.forEach(kill));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

function start(folder: string, [program, ...args]: Command, env: object) {
  const child = spawn(program, args, {
    cwd: folder,
    env: { ...ENV, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  if (child.pid !== undefined) groups.add(child.pid);
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => (output += String(text)));
  const stop = (): void => kill(child.pid);
  child.on('exit', stop);
  return { child, closed: once(child, 'close'), output: () => output, stop };
}

/** Runs a command to its end. If it fails or hangs, the error has what it printed. */
export async function run(folder: string, command: Command, env: object = {}): Promise<void> {
  const { child, closed, output, stop } = start(folder, command, env);
  const timer = setTimeout(stop, COMMAND_MS);
  await closed.finally(() => clearTimeout(timer));
  const ending = child.signalCode === 'SIGKILL' ? 'was killed, or ran out of time' : 'failed';
  assert.ok(child.exitCode === 0, `${command.join(' ')} ${ending}:\n${output()}`);
}

async function listen(server: Server): Promise<string> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return String((server.address() as AddressInfo).port);
}

async function freePort(): Promise<string> {
  const server = createServer();
  const port = await listen(server);
  await once(server.close(), 'close');
  return port;
}

/** Runs a server until the test ends, and returns its address. `HOST` and `PORT` tell it where. */
export async function serve(
  test: TestContext,
  folder: string,
  command: Command,
  env: object = {},
): Promise<string> {
  // Next.js asks the registry for its latest version when a browser connects. It gets this one.
  const noRegistry = createServer((_, response) => response.writeHead(404).end());
  const npm_config_registry = `http://127.0.0.1:${await listen(noRegistry)}`;
  const [HOST, PORT] = ['127.0.0.1', await freePort()];
  const server = start(folder, command, { ...env, npm_config_registry, HOST, PORT });
  test.after(async () => {
    noRegistry.close();
    server.stop();
    await server.closed;
  });

  const deadline = Date.now() + SERVER_START_MS;
  // Each server prints its address once it listens. Vite may colour the port.
  while (!server.output().includes(`http://${HOST}:`)) {
    const isStarting = server.child.exitCode === null && Date.now() < deadline;
    assert.ok(isStarting, `${command.join(' ')} didn't start:\n${server.output()}`);
    await sleep(50);
  }
  return `http://${HOST}:${PORT}`;
}
