import { isPlain } from './value-kind.js';

type Fields = Record<string, unknown>;

/**
 * Gives a value that equals `next`, and has the parts of `old` wherever the two are equal. So it is
 * `old` itself if nothing differs. Only arrays and plain objects are looked into.
 */
export function shareEqual(old: unknown, next: unknown, above: unknown[] = []): unknown {
  const isList = Array.isArray(next);
  const alike = isList ? Array.isArray(old) : isPlain(old) && isPlain(next);
  if (!alike || old === next || above.includes(next)) return next;

  const [before, after] = [old as Fields, next as Fields];
  const names = Object.keys(after);
  const oldNames = Object.keys(before);
  let equal = names.length === oldNames.length;
  let shared = after;
  above.push(next);
  for (const name of names) {
    const isKnown = Object.hasOwn(before, name);
    const part = isKnown ? shareEqual(before[name], after[name], above) : after[name];
    equal &&= isKnown && Object.is(part, before[name]);
    if (Object.is(part, after[name])) continue;
    if (shared === after) shared = (isList ? [...(next as unknown[])] : { ...after }) as Fields;
    shared[name] = part;
  }
  above.pop();
  return equal ? old : shared;
}
