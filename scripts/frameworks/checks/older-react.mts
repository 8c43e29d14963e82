// Runs the hooks' specs on older versions of React and react-redux than the checkout has.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { it } from 'node:test';
import { run } from './programs.mjs';
import { INSTALL, ROOT, TEMP } from './workspace.mjs';

/** As React and react-redux. */
const OLDER_PEERS = [
  ['18.3.1', '8.1.3'],
  ['18.3.1', '9.3.1'],
  ['19.2.0', '9.3.1'],
] as const;

const SPECS = ['spec/compat/react-redux', String.raw`spec/(query|properties)/.*\.spec\.tsx$`];

/** Each version goes in the same folder, because Jest compiles all files anew for a new config. */
const PEERS = path.join(TEMP, 'older-react');

function jestConfig(): string {
  const config = JSON.parse(readFileSync('jest.config.json', 'utf8')) as {
    moduleNameMapper: object;
  };
  const moduleNameMapper = {
    '^(react|react-dom|react-redux)(/.*)?$': path.join(PEERS, 'node_modules/$1$2'),
    ...config.moduleNameMapper,
  };
  const cacheDirectory = path.join(TEMP, 'jest-cache');
  return JSON.stringify({ ...config, rootDir: ROOT, moduleNameMapper, cacheDirectory });
}

export function checkOlderReact(): void {
  for (const [react, reactRedux] of OLDER_PEERS) {
    void it(`the hooks pass their specs on React ${react} with react-redux ${reactRedux}`, async () => {
      const dependencies = { react, 'react-dom': react, 'react-redux': reactRedux };
      rmSync(PEERS, { recursive: true, force: true });
      mkdirSync(PEERS);
      writeFileSync(path.join(PEERS, 'package.json'), JSON.stringify({ dependencies }));
      await run(PEERS, INSTALL);

      // The compiled specs are built for React 19.
      const hooks = react.startsWith('18.') ? 'spec/react/(?!compiled)' : 'spec/react/';
      await run(ROOT, ['npx', 'jest', '-i', '--config', jestConfig(), hooks, ...SPECS]);
    });
  }
}
