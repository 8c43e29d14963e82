import { isPlain } from './value-kind.js';

/** A value that JSON would drop or change, and where it stands. */
export interface LossyValue {
  /** Such as `.items[2].due`; empty for the value itself. */
  readonly path: string;
  /** Such as `a Date`. */
  readonly kind: string;
}

/**
 * Finds the first value that wouldn't come back from JSON as it went in. A property that is
 * `undefined` passes, since it reads the same when it is gone. `clean` gathers the objects that
 * pass, and they aren't searched again.
 */
export function findLossyValue(value: unknown, clean = new WeakSet()): LossyValue | undefined {
  return search(value, new Set(), clean);
}

function search(
  value: unknown,
  above: Set<object>,
  clean: WeakSet<object>,
): LossyValue | undefined {
  if (typeof value !== 'object' || value === null) {
    const kind = lossyPrimitive(value);
    return kind === undefined ? undefined : { path: '', kind };
  }
  if (clean.has(value)) return undefined;
  if (above.has(value)) return { path: '', kind: 'a cycle' };
  const list = Array.isArray(value);
  if (!list && !isPlain(value)) {
    const { constructor } = value as { constructor?: { name: string } };
    return { path: '', kind: `an instance of ${constructor?.name ?? 'a class'}` };
  }

  above.add(value);
  for (const [key, item] of list ? value.entries() : Object.entries(value)) {
    const found = list || item !== undefined ? search(item, above, clean) : undefined;
    if (found) return { ...found, path: (list ? `[${key}]` : `.${key}`) + found.path };
  }
  above.delete(value);
  clean.add(value);
  return undefined;
}

function lossyPrimitive(value: unknown): string | undefined {
  switch (typeof value) {
    case 'number':
      return Number.isFinite(value) ? undefined : String(value);
    case 'undefined':
      return 'undefined';
    case 'bigint':
      return 'a BigInt';
    case 'function':
    case 'symbol':
      return `a ${typeof value}`;
    default:
      return undefined;
  }
}
