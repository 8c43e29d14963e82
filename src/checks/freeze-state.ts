import { isPlain } from '../base/value-kind.js';

const MUTATORS = ['set', 'add', 'delete', 'clear'];
const PROBE = Symbol();

/** Asking whether a large object is frozen visits each of its keys, so the answer is remembered. */
const seen = new WeakSet();

/**
 * Freezes plain objects, arrays, Maps and Sets at any depth, so that a mutation throws on the line
 * that attempts it. What was seen or frozen before is skipped, so only the changed parts cost anything.
 */
export function freezeState(state: unknown): void {
  const pending = [state];
  while (pending.length) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null || seen.has(value)) continue;
    seen.add(value);

    const collection = value instanceof Map || value instanceof Set;
    // React elements look plain, but React writes to their insides.
    const data = collection || Array.isArray(value) || (isPlain(value) && !('$$typeof' in value));
    if (!data || Object.isFrozen(value) || isReactive(value)) continue;

    if (collection) {
      for (const name of MUTATORS) {
        if (name in value) Object.defineProperty(value, name, { value: refuse });
      }
    }
    for (const item of collection ? value.values() : Object.values(value)) pending.push(item);
    Object.freeze(value);
  }
}

/** Whether a value is a framework's proxy, which its owner goes on writing to. Freezing breaks those. */
function isReactive(value: object): boolean {
  // Vue's would let it happen, and then fail on being read.
  if ((value as { __v_raw?: unknown }).__v_raw) return true;
  // Svelte's throws halfway through, so it gets a definition that changes nothing as a test.
  const [key = PROBE] = Array.isArray(value) ? ['length'] : Object.keys(value);
  try {
    Reflect.defineProperty(value, key, key === PROBE ? { configurable: true } : {});
  } catch {
    return true;
  }
  Reflect.deleteProperty(value, PROBE);
  return false;
}

function refuse(): never {
  throw new TypeError('Cannot change a read-only Map or Set in the state.');
}

/** Whether an error is what V8, SpiderMonkey or JavaScriptCore throw at a write to a frozen value. */
export function isFrozenWrite(error: unknown): boolean {
  const { name, message } = Object(error) as Partial<Error>;
  return (
    name === 'TypeError' &&
    /read.?only|not extensible|non-writable|non-configurable|delete property/i.test(message ?? '')
  );
}
