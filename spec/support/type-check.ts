import path from 'node:path';
import type TypeScript from 'typescript';

export const ROOT = path.resolve(__dirname, '../..');

/** Loads a compiler. That takes most of a second, so only the specs that compile something do it. */
export const loadCompiler = (name = 'typescript') => jest.requireActual<typeof TypeScript>(name);

/** Compiles files with the project's settings. Returns the errors as text, and the program. */
export function typeCheck(
  files: string[],
  overrides: TypeScript.CompilerOptions = {},
  ts = loadCompiler(),
) {
  const { config } = ts.readConfigFile(path.join(ROOT, 'tsconfig.json'), (file) =>
    ts.sys.readFile(file),
  );
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const program = ts.createProgram(files, { ...options, ...overrides });
  const errorsIn = (file: string) => {
    const source = program.getSourceFile(file);
    if (!source) throw new Error(`${file} was not compiled.`);
    return ts.formatDiagnostics(
      [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)],
      { getCanonicalFileName: String, getCurrentDirectory: () => ROOT, getNewLine: () => '\n' },
    );
  };
  return { program, errorsIn };
}
