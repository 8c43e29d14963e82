/** The rooms of the core, lowest first. A room imports only from those before it. */
const rooms = [
  'base',
  'action',
  'kernel',
  'epic',
  'module',
  'request',
  'store',
  'dev-tools',
  'checks',
  'loader',
  'reset',
  'runtime',
  'composite',
  'inspection',
];
/** The other entry points. They reach the core only through index.ts and inner.ts. */
const entries = ['testing', 'query', 'react', 'persist', 'inspector'];

function forbid(files, folders, patterns) {
  const group = [...patterns, ...folders.map((name) => `**/${name}/*`)];
  return { files, rules: { 'no-restricted-imports': ['error', { patterns: [{ group }] }] } };
}

const platform = ['/react', '/react-*', '/preact', 'node:*'];
/** Every folder but these, and but `base`, which all may use. */
const others = (...allowed) => [
  ...rooms.slice(1),
  ...entries.filter((name) => !allowed.includes(name)),
];
const importRules = [
  ...rooms.map((room, index) =>
    forbid(
      [`src/${room}/**/*.ts`],
      [...rooms.slice(index + 1), ...entries],
      [...platform, '../index.js', '../inner.js'],
    ),
  ),
  forbid(['src/testing/**/*.ts'], others('testing'), ['/react', '/react-*', '/preact']),
  forbid(['src/persist/**/*.ts'], others('persist'), platform),
  forbid(['src/query/**/*.ts'], others('query'), platform),
  forbid(['src/react/**/*.ts'], others('react'), ['node:*']),
  // The hooks for queries stand on both entry points.
  forbid(['src/react/query/**/*.ts'], others('react', 'query'), ['node:*']),
  // "Copy as marble test" needs toMarbles, and none of the rest of the testing kit.
  forbid(
    ['src/inspector/**/*.ts', 'src/inspector/**/*.tsx'],
    others('inspector', 'query', 'testing'),
    [
      '/react',
      '/react-*',
      'node:*',
      '**/testing/*',
      '!**/testing/marbles',
      '**/testing/marbles/*',
      '!**/testing/marbles/to-marbles.js',
    ],
  ),
];

module.exports = {
  root: true,
  extends: ['eslint:recommended'],
  parserOptions: { ecmaVersion: 2023, sourceType: 'module' },
  overrides: [
    { files: ['*.js', '*.mjs'], env: { node: true, es2022: true } },
    {
      files: ['*.ts', '*.mts', '*.tsx'],
      extends: ['plugin:@typescript-eslint/strict-type-checked'],
      parserOptions: { project: './tsconfig.json', tsconfigRootDir: __dirname },
      rules: {
        '@typescript-eslint/no-confusing-void-expression': [
          'error',
          { ignoreArrowShorthand: true },
        ],
        '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
        '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      },
    },
    {
      files: ['src/**/*.ts', 'src/**/*.tsx'],
      plugins: ['import-x'],
      settings: {
        'import-x/extensions': ['.ts', '.tsx'],
        'import-x/parsers': { '@typescript-eslint/parser': ['.ts', '.tsx'] },
        'import-x/resolver': { typescript: true },
      },
      rules: {
        'import-x/no-cycle': ['error', { includeTypes: true, ignoreExternal: true }],
        '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      },
    },
    ...importRules,
    {
      // `./query/` is this entry point's own folder here, and not the entry point of that name.
      files: ['src/react/index.ts'],
      rules: { 'no-restricted-imports': ['error', { patterns: ['../*'] }] },
    },
    {
      files: ['playground/**/*.ts', 'playground/**/*.tsx'],
      rules: { 'no-restricted-imports': ['error', { patterns: ['**/src/**'] }] },
    },
    {
      files: ['*.tsx', 'src/react/**/*.ts'],
      plugins: ['react-hooks'],
      rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
    },
    {
      // Specs pass bad input on purpose, and Jest's matchers are typed as `any`.
      files: ['spec/**/*.ts', 'spec/**/*.tsx', '*.spec.ts', '*.browser.ts'],
      rules: {
        '@typescript-eslint/no-non-null-assertion': 'off',
        '@typescript-eslint/no-confusing-void-expression': 'off',
        '@typescript-eslint/no-unnecessary-type-assertion': 'off',
        '@typescript-eslint/no-unnecessary-type-parameters': 'off',
        '@typescript-eslint/no-unsafe-argument': 'off',
        '@typescript-eslint/no-unsafe-assignment': 'off',
        '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
        '@typescript-eslint/only-throw-error': 'off',
        '@typescript-eslint/prefer-promise-reject-errors': 'off',
      },
    },
  ],
};
