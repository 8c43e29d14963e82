// Runs one app on both builds at once, as happens when one of its files uses `require` and another
// `import`. Each check runs in both directions. It needs the package to have been built.
import { describe } from 'node:test';
import { checkCore } from './builds/core.mjs';
import { loadBuild } from './builds/load-build.mjs';
import { checkOutbox } from './builds/outbox.mjs';
import { checkPersistence } from './builds/persistence.mjs';
import { checkQueries } from './builds/queries.mjs';
import { checkViews } from './builds/views.mjs';

const [esm, cjs] = [await loadBuild('esm'), await loadBuild('cjs')];

for (const [title, own, other] of [
  ['a runtime of the ESM build, beside the CommonJS build', esm, cjs],
  ['a runtime of the CommonJS build, beside the ESM build', cjs, esm],
] as const) {
  void describe(title, { timeout: 30_000 }, () => {
    for (const check of [checkCore, checkPersistence, checkOutbox, checkQueries, checkViews]) {
      check(own, other);
    }
  });
}
