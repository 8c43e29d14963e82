import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { after } from 'node:test';
import { promisify } from 'node:util';

export const ROOT = process.cwd();
export const TEMP = realpathSync(mkdtempSync(path.join(tmpdir(), 'epic-runtime-')));
after(() => rmSync(TEMP, { recursive: true, force: true }));

/** `npm run` describes this checkout to its scripts, which would mislead the other package managers. */
const OF_THIS_RUN = /^(npm_(?!config_)|npm_config_(user_agent|\w*prefix)$|INIT_CWD$|NODE_TEST_)/;
const USERS_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !OF_THIS_RUN.test(name)),
);

/** Returns what a command prints. If it fails, that is in the error. */
export async function run(
  cwd: string,
  [command = '', ...args]: string[],
  env: NodeJS.ProcessEnv = {},
): Promise<string> {
  const options = { cwd, env: { ...USERS_ENV, NO_COLOR: '1', ...env }, timeout: 900_000 };
  try {
    return (await promisify(execFile)(command, args, options)).stdout;
  } catch (error) {
    const { message, stdout = '' } = error as Error & { stdout?: string };
    assert.fail(`${message}\n${stdout}`);
  }
}

/** The lines that a program should print, from its `// →` comments. */
export function outputOf(file: string): string[] {
  const source = readFileSync(path.join(ROOT, file), 'utf8');
  return [...source.matchAll(/\/\/ → (.*)$/gm)].map(([, line = '']) => line);
}

/** A user's project, outside the checkout. It starts empty. */
export class Project {
  readonly folder: string;
  readonly #env: NodeJS.ProcessEnv;

  constructor(name: string, env: NodeJS.ProcessEnv = {}) {
    this.folder = path.join(TEMP, name.replaceAll(/\W+/g, '-'));
    this.#env = env;
    mkdirSync(this.folder);
    this.write('package.json', '{ "private": true }');
  }

  write(file: string, text: string): void {
    writeFileSync(path.join(this.folder, file), text);
  }

  /** Copies a file of the checkout. */
  copy(from: string, to: string): void {
    this.write(to, readFileSync(path.join(ROOT, from), 'utf8'));
  }

  /** Runs a command here, and returns the lines that it prints. */
  async run(...command: string[]): Promise<string[]> {
    return (await run(this.folder, command, this.#env)).trimEnd().split('\n');
  }

  /** The version of each copy of a package that npm has installed. */
  async versionsOf(name: string): Promise<string[]> {
    const found = await this.run('npm', 'query', `#${name}`);
    return (JSON.parse(found.join('')) as { version: string }[]).map(({ version }) => version);
  }
}
