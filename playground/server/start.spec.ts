import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { startApiServer } from './api-server';

const start = (PORT: string) =>
  promisify(execFile)(process.execPath, ['--import', 'tsx', 'playground/start.ts'], {
    env: { ...process.env, PORT },
    timeout: 25_000,
  });

it('says so when the port is in use', async () => {
  const occupant = await startApiServer(new Map());
  const { port } = new URL(occupant.url);
  await expect(start(port)).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`Port ${port} is in use.`),
  });
  await occupant.close();
});

it('refuses a PORT that is no port', async () => {
  await expect(start('http')).rejects.toMatchObject({
    code: 1,
    stderr: 'PORT has to be a number from 0 to 65535, but is "http".\n',
  });
});
