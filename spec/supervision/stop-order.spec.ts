import { composeRuntimes, createRuntime, defineModule, type Module } from 'epic-runtime';
import { finalize, NEVER } from 'rxjs';
import { act } from '../support/fixtures';

let stopped: string[];
const until = (name: string) => () => NEVER.pipe(finalize(() => stopped.push(name)));
const part = (name: string, requires: Module[] = [], keepOnReset = false) =>
  defineModule({ name, requires, keepOnReset, epic: until(name) }) as Module;

function orderOnDispose(store: { dispose(): void }) {
  stopped = [];
  store.dispose();
  return stopped;
}

beforeEach(() => (stopped = []));

describe('dispose stops a module before those that it requires', () => {
  const socket = part('socket');
  const chat = part('chat', [socket]);
  const run = (...modules: Module[]) =>
    createRuntime({ modules, resetOn: ['out'], dependencies: undefined as never });

  it('at any depth', () => {
    expect(orderOnDispose(run(part('room', [chat])))).toEqual(['room', 'chat', 'socket']);
  });

  it('after the required one was replaced', () => {
    const runtime = run(chat);
    runtime.replace(part('socket') as never);
    expect(orderOnDispose(runtime)).toEqual(['chat', 'socket']);
  });

  it('after a replacement has brought a new requirement', () => {
    const runtime = run(chat);
    runtime.replace(part('socket', [part('token')]) as never);
    expect(orderOnDispose(runtime)).toEqual(['chat', 'socket', 'token']);
  });

  it('after a reset has restarted only the required one', () => {
    const runtime = run(part('chat', [socket], true));
    runtime.dispatch(act('out') as never);
    expect(stopped).toEqual(['socket']);
    expect(orderOnDispose(runtime)).toEqual(['chat', 'socket']);
  });
});

it("dispose stops a composite's epics", () => {
  expect(orderOnDispose(composeRuntimes({}, { epic: until('bridge') }))).toEqual(['bridge']);
});
