/**
 * One of Node's own modules, or `undefined` in a browser and before Node 20.16. An import would
 * keep this entry point from being bundled.
 */
export function nodeModule(name: string): unknown {
  const host = globalThis as { process?: { getBuiltinModule?: (name: string) => unknown } };
  return host.process?.getBuiltinModule?.(name);
}

/** Whether this is Node itself, of any version. Bun has Node's modules, but not all of their hooks. */
export function isNode(): boolean {
  const host = globalThis as { process?: { versions?: Record<string, unknown> } };
  const { node, bun } = host.process?.versions ?? {};
  return node !== undefined && bun === undefined;
}
