// ESLint 10 reads only this file; the rules live in .eslintrc.js.
const { FlatCompat } = require('@eslint/eslintrc');
const js = require('@eslint/js');

const compat = new FlatCompat({
  baseDirectory: __dirname,
  recommendedConfig: js.configs.recommended,
});

module.exports = [
  { ignores: ['**/dist/', 'coverage/', '.scratch/', 'scripts/minimal-host.d.ts'] },
  { ignores: ['site/pages/', 'site/.vitepress/cache/', 'site/.vitepress/.temp/'] },
  ...compat.config(require('./.eslintrc.js')),
];
