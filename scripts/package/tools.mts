// The tools that only this check needs. They come from the registry that npm is set to use.
import path from 'node:path';
import { Project, ROOT } from './project.mjs';

/** Each is installed in a folder of its own, since several have commands of the same name. */
const TOOLS = {
  pnpm: 'pnpm@12.30.1',
  'Yarn 1': 'yarn@1.22.22',
  'Yarn 4': '@yarnpkg/cli-dist@4.18.1',
  Bun: 'bun@1.4.4',
  'TypeScript 7': 'typescript@7.1.2',
};

export type Tool = keyof typeof TOOLS;

const installed = new Map<Tool, Promise<string>>();

async function install(tool: Tool): Promise<string> {
  const project = new Project(`tool ${tool}`);
  // These two put their binaries in place with an install script.
  project.write('package.json', JSON.stringify({ allowScripts: { bun: true, pnpm: true } }));
  await project.run('npm', 'install', TOOLS[tool]);
  return path.join(project.folder, 'node_modules/.bin');
}

/** The folder of a tool's commands. The first call installs it. */
export function binOf(tool: Tool): Promise<string> {
  const bin = installed.get(tool) ?? install(tool);
  installed.set(tool, bin);
  return bin;
}

export const COMPILERS = ['TypeScript 5.4', 'TypeScript 6', 'TypeScript 7'] as const;
export type Compiler = (typeof COMPILERS)[number];

/** An app's strictest settings. `skipLibCheck` is off, so the packages' declarations are checked too. */
export const STRICT = ['--strict', '--exactOptionalPropertyTypes', '--target', 'es2022'];

/** Compiles in a project with `STRICT`, and rejects on any error. */
export async function tsc(project: Project, compiler: Compiler, ...args: string[]): Promise<void> {
  const inCheckout = compiler === 'TypeScript 6' ? 'typescript' : 'typescript-5.4';
  const command =
    compiler === 'TypeScript 7'
      ? path.join(await binOf(compiler), 'tsc')
      : path.join(ROOT, 'node_modules', inCheckout, 'bin/tsc');
  // TypeScript's own libraries are most of the work, and say nothing about the package.
  await project.run(process.execPath, command, ...STRICT, '--skipDefaultLibCheck', ...args);
}
