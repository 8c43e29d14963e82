/**
 * The one value of this name in the process: `initial`, unless one was there first. An app may load
 * both the ESM and the CommonJS build, and each would have its own copy of a plain variable.
 *
 * The other build may have made the value, so it can't be tested with `instanceof` or asked for a
 * private field. It may also be another version, so a value that changes its shape takes a new name.
 */
export function processWide<Value extends object>(name: string, initial: Value): Value {
  return ((globalThis as Record<symbol, Value | undefined>)[Symbol.for(`epic-runtime.${name}`)] ??=
    initial);
}
