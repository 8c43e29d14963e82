import assert from 'node:assert/strict';
import { expectRuntimeAsync } from 'epic-runtime/testing';

export type Reply = Record<string, () => never>;

const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

/** Runs the source of a copied test, with the names that its comments ask for. */
export async function runCopy(
  source: string,
  modules: readonly object[],
  dependencies: (reply: Reply) => object = () => ({}),
): Promise<void> {
  const names = { assert, expectRuntimeAsync, modules, dependencies };
  const run = new AsyncFunction(...Object.keys(names), source) as (
    ...values: unknown[]
  ) => Promise<void>;
  await run(...Object.values(names));
}
