import { defineConfig } from 'vitest/config';

export default defineConfig({
  cacheDir: '.scratch/vitest',
  resolve: { tsconfigPaths: true },
  test: { include: ['spec/testing/runners/programs/under-vitest.ts'] },
});
