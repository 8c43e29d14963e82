import { TestFailure } from '../test-failure.js';
import { callerIn, errorWithLongStack } from './call-site.js';
import { isNode, nodeModule } from './node-module.js';
import { currentTest } from './test-context.js';

interface AsyncHooks {
  createHook(hooks: { init(id: number, type: string): void }): {
    enable(): void;
    disable(): void;
  };
}

type Channels = Record<'subscribe' | 'unsubscribe', (name: string, listener: () => void) => void>;

const NETWORK = 'a network request';
/** Node's names for what takes real time. Writes are left out, since `console.log` is one. */
const KINDS: readonly (readonly [type: RegExp, description: string])[] = [
  [/^FSREQ/, 'a call to the file system'],
  [/^(GETADDRINFO|QUERYWRAP|TCPCONNECT|PIPECONNECT|HTTPCLIENT|UDPSEND)/, NETWORK],
  [/^(PROCESSWRAP|WORKER)$/, 'a process or a worker'],
  [/^(HASH|CIPHER|DERIVEBITS)REQUEST$/, 'a Web Crypto call'],
];
/** `fetch` makes none of the above on a connection that is already open. */
const FETCH = 'undici:request:create';

/**
 * Runs `test`, and tells `onFound` of real I/O or a real timer that it starts. What the runner does
 * meanwhile doesn't count. Only Node can tell.
 */
export async function watchRealIo<Result>(
  test: () => Promise<Result>,
  onFound: (failure: TestFailure) => void,
): Promise<Result> {
  const hooks = nodeModule('async_hooks') as AsyncHooks | undefined;
  if (!hooks || !isNode()) return test();
  const channels = nodeModule('diagnostics_channel') as Channels;
  const thisTest = currentTest();

  function init(_: number, type: string): void {
    if (type === 'PROMISE' || currentTest() !== thisTest) return;
    const kind = KINDS.find(([pattern]) => pattern.test(type));
    if (kind) onFound(failure(kind[1]));
    if (type !== 'Timeout' && type !== 'Immediate') return;
    // Libraries keep real timers for themselves, as jsdom does for each change to localStorage.
    const caller = callerIn(errorWithLongStack(''));
    if (caller && !caller.includes('node_modules'))
      onFound(failure('a real timer, such as one from node:timers'));
  }
  function onFetch(): void {
    if (currentTest() === thisTest) onFound(failure(NETWORK));
  }

  const hook = hooks.createHook({ init });
  hook.enable();
  channels.subscribe(FETCH, onFetch);
  try {
    return await test();
  } finally {
    channels.unsubscribe(FETCH, onFetch);
    hook.disable();
  }
}

export function isNetworkRequest({ message }: Error): boolean {
  return message.includes(NETWORK);
}

function failure(description: string): TestFailure {
  return new TestFailure(
    `The code under test started ${description}. Virtual time can't wait for real I/O.\n\n` +
      'Put it behind a dependency and fake that, or test in real time with createTestRuntime.',
    { cause: errorWithLongStack('It was started here.') },
  );
}
