import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { ROOT, typeCheck } from '../support/type-check';

it('only exploreRuntime needs fast-check, and says how to get it', async () => {
  jest.doMock('fast-check', () => {
    throw new Error("Cannot find module 'fast-check'");
  });
  await jest.isolateModulesAsync(async () => {
    const kit = await import('epic-runtime/testing');
    const options = { modules: [], actions: [{ type: 'a' }] };
    await kit.expectRuntimeAsync({ modules: [], expectedActions: '' });
    await kit.exploreRuntime({ ...options, replay: { gaps: [0], replies: [] } });
    await expect(kit.exploreRuntime(options)).rejects.toThrow('npm install --save-dev fast-check');
  });
  jest.dontMock('fast-check');
});

it("nothing of the kit reaches an app's bundle", async () => {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['src/index.ts', 'src/react/index.ts', 'src/persist/index.ts'],
    outdir: '.scratch/unwritten',
    bundle: true,
    write: false,
    metafile: true,
  });
  const inputs = Object.keys(metafile.inputs);
  expect(inputs).toContain('src/runtime/create-runtime.ts');
  expect(inputs.filter((file) => /^src\/testing|fast-check/.test(file))).toEqual([]);
});

it('the kit bundles for a browser with no polyfill', async () => {
  const { errors, warnings } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['src/testing/index.ts'],
    platform: 'browser',
    bundle: true,
    write: false,
  });
  expect([...errors, ...warnings]).toEqual([]);
});

it("a test runtime can be exported with `declaration`, by the package's public names alone", () => {
  const file = path.join(ROOT, '.scratch/declarations/test-runtime.ts');
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(
    file,
    `import { defineModule } from 'epic-runtime';
    import { createTestRuntime } from 'epic-runtime/testing';
    const count = (state = 0) => state;
    export const runtime = createTestRuntime({ modules: [defineModule({ name: 'n', reducer: count })] });
    export const setUp = () => createTestRuntime({ reducer: { count } });
    export const { waitFor, getActions, clearActions } = runtime;`,
  );
  const { program, errorsIn } = typeCheck([file], { declaration: true, noEmit: false });
  let declared = '';
  const { diagnostics } = program.emit(
    program.getSourceFile(file),
    (_, text) => (declared = text),
    undefined,
    true,
  );

  expect([errorsIn(file), diagnostics.map(({ code }) => code)]).toEqual(['', []]);
  // In an app, a path into the package is an error. Here the compiler can write it down.
  const imported = [...declared.matchAll(/import\("(.*?)"\)/g)].map(([, from]) => from);
  expect([...new Set(imported)].sort()).toEqual(['epic-runtime', 'epic-runtime/testing', 'redux']);
}, 120_000);
