// Web Locks and BroadcastChannel on Jest's clock, so that a property can choose the interleaving.
// spec/browser/persist runs the same protocol on the real ones.

interface Request {
  readonly name: string;
  readonly shared: boolean;
  grant(): void;
}

function createLocks() {
  const held = new Set<Request>();
  const waiting = new Set<Request>();
  function grantNext() {
    for (const request of waiting) {
      const blocks = ({ name, shared }: Request) =>
        name === request.name && !(shared && request.shared);
      if ([...held].some(blocks)) continue;
      waiting.delete(request);
      held.add(request);
      request.grant();
    }
  }
  return {
    query: () => Promise.resolve({ held: [...held].map(({ name }) => ({ name })) }),
    async request(name: string, { mode, signal }: LockOptions, run: () => unknown) {
      let request!: Request;
      await new Promise<void>((grant, reject) => {
        waiting.add((request = { name, shared: mode === 'shared', grant }));
        signal?.addEventListener('abort', () => waiting.delete(request) && reject(signal.reason));
        grantNext();
      });
      try {
        return await run();
      } finally {
        held.delete(request);
        grantNext();
      }
    },
  };
}

function createChannelClass(delay: number) {
  const open = new Set<Channel>();
  class Channel {
    onmessage?: (event: { data: unknown }) => void;
    constructor() {
      open.add(this);
    }
    postMessage(data: unknown) {
      for (const other of open) {
        if (other !== this) setTimeout(() => open.has(other) && other.onmessage?.({ data }), delay);
      }
    }
    close() {
      open.delete(this);
    }
  }
  return Channel;
}

/** Gives this process a page's globals. Returns the undo. */
export function simulateBrowser({ locks = true, messageDelay = 1 } = {}) {
  const globals = {
    document: new EventTarget(),
    navigator: { locks: locks ? createLocks() : undefined },
    BroadcastChannel: createChannelClass(messageDelay),
  };
  const before = Object.keys(globals).map(
    (name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)] as const,
  );
  for (const [name, value] of Object.entries(globals)) {
    Object.defineProperty(globalThis, name, { value, configurable: true });
  }
  return () => {
    for (const [name, descriptor] of before) {
      if (descriptor) Object.defineProperty(globalThis, name, descriptor);
      else Reflect.deleteProperty(globalThis, name);
    }
  };
}
