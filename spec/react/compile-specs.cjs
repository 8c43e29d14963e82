// Jest's transformer for compiled.spec.tsx. It puts each spec file that this imports through React
// Compiler, and inlines it. So they share one jsdom, and Jest caches the result.
/* global require, module, __dirname, __filename */
const { createHash } = require('node:crypto');
const { readFileSync } = require('node:fs');
const path = require('node:path');

const IMPORT = /^import '\.\/(.+\.spec)';$/gm;

const read = (name) => readFileSync(path.join(__dirname, `${name}.tsx`), 'utf8');

function compile(source) {
  const { code } = require('@babel/core').transformSync(source, {
    filename: 'spec.tsx',
    configFile: false,
    parserOpts: { plugins: ['jsx', 'typescript'] },
    // Outlining would move a callback out of the test whose variables it uses.
    plugins: [['babel-plugin-react-compiler', { environment: { enableFunctionOutlining: false } }]],
  });
  return require('typescript').transpileModule(code, {
    fileName: 'spec.tsx',
    compilerOptions: { module: 'commonjs', target: 'es2022', jsx: 'react-jsx' },
  }).outputText;
}

module.exports = {
  getCacheKey(source) {
    const specs = [...source.matchAll(IMPORT)].map(([, name]) => read(name));
    const { version } = require('babel-plugin-react-compiler/package.json');
    const parts = [source, ...specs, version, readFileSync(__filename, 'utf8')];
    return createHash('sha1').update(parts.join('\0')).digest('hex');
  },
  process(source) {
    const specs = [...source.matchAll(IMPORT)].map(
      ([, name]) => `describe('${name}, compiled', () => {\n${compile(read(name))}\n});`,
    );
    return { code: [compile(source.replace(IMPORT, '')), ...specs].join('\n') };
  },
};
