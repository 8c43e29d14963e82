import { NEVER, Observable } from 'rxjs';
import { mistake } from '../../../base/mistake.js';
import { processWide } from '../../../base/process-wide.js';
import { isAction } from '../../../inner.js';
import type { SweepCall } from '../sweep-types.js';
import { forAnyRxjs, interopKeys } from './any-rxjs.js';
import { beginCall, noteBlindSpot, noteListening, signalIn } from './backend.js';
import { LABEL, labelOf } from './labels.js';

/** What `anyService` gives, where no type is asked of it. */
export interface AnyService {
  (...args: unknown[]): Observable<unknown> & Promise<unknown>;
  readonly [name: string]: AnyService;
}

const services = /* @__PURE__ */ processWide('testing.services', new WeakSet());

type Method = (...parameters: unknown[]) => unknown;

/**
 * A service for `sweepRuntime` that has every method, at any depth. A method's result is an
 * Observable and can be awaited, and the sweep decides how it ends. It can also stand in for an
 * imported module. `name` begins the name of each call.
 *
 * @example
 * await sweepRuntime({ reducer, epic, actions, dependencies: { api: anyService('api') } });
 * jest.mock('./api', () => require('epic-runtime/testing').anyService('api'));
 */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- it takes the type that is asked for
export function anyService<Service = AnyService>(name = ''): Service {
  if (typeof name !== 'string') throw mistake("a service's name to be a string", name);
  const root = service(name, []) as object;
  // Vitest refuses a function as a mocked module, so an async factory resolves with an object.
  const asModule: unknown = Object.create(root, { then: { value: undefined } });
  return Object.assign(root, { then: (resolve: Method) => resolve(asModule) }) as Service;
}

/**
 * A service, or any property of one. It is a method, a silent stream and a group of methods.
 * `earlier` are the calls of a builder that led to it.
 */
function service(name: string, earlier: readonly SweepCall[]): unknown {
  const member = membersOf(name, earlier);
  const silent = (): Observable<unknown> => forAnyRxjs(new Observable(() => noteListening(name)));
  // It can't be an arrow function, since `new` has to work.
  const target = function () {}.bind(undefined);

  const self: unknown = new Proxy(target, {
    apply: (_, __, args: unknown[]) => resultOf({ name, args }, earlier),
    construct: () => service(name, earlier) as object,
    has: (_, key) => typeof key === 'string' && key !== 'then',
    get(_, key) {
      // What a test has put there, such as a spy.
      if (Object.prototype.propertyIsEnumerable.call(target, key))
        return Reflect.get(target, key) as unknown;
      if (key === 'asObservable' || interopKeys().includes(key)) return silent;
      if (key === 'pipe') return (...operators: []) => silent().pipe(...operators);
      if (key === '__esModule') return true;
      if (key === 'default') return self;
      // With `schedule`, `merge(a$, b$)` would take its last stream for a scheduler.
      if (key === 'then' || (key === 'schedule' && name.endsWith('$'))) return undefined;
      return member(key);
    },
  });
  services.add(self as object);
  return self;
}

/** Gives the members of the service with this name, each the same one every time. */
function membersOf(name: string, earlier: readonly SweepCall[]): (key: string | symbol) => unknown {
  const members = new Map<string, unknown>();
  return (key) => {
    if (key === LABEL) return name;
    if (key === Symbol.toPrimitive) return (hint: string) => (hint === 'number' ? 1 : name);
    if (key === 'toString' || key === 'toJSON') return () => name;
    if (typeof key === 'symbol') return undefined;
    if (key in Object.prototype) return Reflect.get(Object.prototype, key) as unknown;
    if (!members.has(key)) members.set(key, newMember(name, key, earlier));
    return members.get(key);
  };
}

/** Four names belong to streams and functions, and to some APIs too. The first argument tells. */
function newMember(owner: string, key: string, earlier: readonly SweepCall[]): unknown {
  const member = service(owner ? `${owner}.${key}` : key, earlier) as Method;
  if (!['subscribe', 'call', 'apply', 'bind'].includes(key)) return member;

  return new Proxy(member, {
    apply(_, self: unknown, args: unknown[]) {
      const [first] = args;
      if (key === 'subscribe') return isObserver(first) ? NEVER.subscribe() : member(...args);
      const isThis = first === undefined || first === null || services.has(first);
      if (!isThis) return member(...args);
      return (Reflect.get(Function.prototype, key) as Method).apply(self, args);
    },
  });
}

function isObserver(value: unknown): boolean {
  if (labelOf(value) !== undefined) return false;
  const { next, error, complete } = Object(value) as Record<string, unknown>;
  const handlers = [value, next, error, complete];
  return value === undefined || value === null || handlers.some((it) => typeof it === 'function');
}

/** What a method returns. Each subscription is a call, and so is the first `await`. */
function resultOf(call: SweepCall, earlier: readonly SweepCall[]): unknown {
  const { name, args } = call;
  const chain = [...earlier, call];
  if (/(^|\.)dispatch$/.test(name) && labelOf(args[0]) === undefined && isAction(args[0])) {
    noteBlindSpot(
      `It gives an action to ${name}, which is a fake, so no reducer gets it. Sweep the app's own store, with \`store\`.`,
    );
  }
  const allArgs = chain.flatMap((link) => link.args);
  const call$ = new Observable((subscriber) =>
    beginCall({ ...call, kind: 'service', chain }, signalIn(allArgs), ({ result, value }) => {
      // RxJS 6's `retry` opens the same subscriber again, so a `complete` would end the next try.
      if (result === 'success') {
        subscriber.next(value);
        subscriber.complete();
      } else subscriber.error(value);
    }),
  );
  forAnyRxjs(call$);
  let promise: Promise<unknown> | undefined;
  const awaited = (): Promise<unknown> =>
    (promise ??= new Promise((next, error) => call$.subscribe({ next, error })));
  // A builder goes on from here, as in `db.collection('notes').get()`.
  const member = membersOf(name, chain);
  // So does the app that looks a service up, as in `services.get('feed').subscribe('prices')`.
  const subscribe: Method = (...given) =>
    isObserver(given[0])
      ? (call$.subscribe as Method).apply(call$, given)
      : (member('subscribe') as Method)(...given);

  return new Proxy(call$, {
    get(_, key) {
      if (key === 'then' || key === 'catch' || key === 'finally')
        return (...handlers: unknown[]) =>
          (Reflect.get(awaited(), key) as Method).apply(promise, handlers);
      if (key === 'subscribe') return subscribe;
      if (key === 'schedule') return undefined;
      if (!(key in call$) || key in Object.prototype) return member(key);
      return (Reflect.get(call$, key) as Method).bind(call$);
    },
  });
}
