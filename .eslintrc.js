/** Imports run one way: a folder of src/ may not import from those listed beside it. */
const forbiddenImports = {
  epic: ['module', 'runtime', 'testing', 'react', 'persist'],
  module: ['runtime', 'testing', 'react', 'persist'],
  runtime: ['testing', 'react', 'persist'],
  persist: ['epic', 'module', 'runtime', 'testing', 'react'],
};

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
      files: ['src/**/*.ts'],
      rules: {
        '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      },
    },
    ...Object.entries(forbiddenImports).map(([folder, others]) => ({
      files: [`src/${folder}/**/*.ts`],
      rules: {
        'no-restricted-imports': [
          'error',
          { patterns: ['react', 'react-*', 'node:*', ...others.map((name) => `../${name}/*`)] },
        ],
      },
    })),
    {
      files: ['playground/**/*.ts', 'playground/**/*.tsx'],
      rules: { 'no-restricted-imports': ['error', { patterns: ['**/src/**'] }] },
    },
    {
      files: ['*.tsx', 'src/react/*.ts'],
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
