import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { createLogger, createServer } from 'vite';
import { startApiServer, type ApiServer } from './api-server';
import { NoteStore } from './note-store';
import { readIndex } from './package-index';

const inCheckout = (path: string): string =>
  fileURLToPath(new URL(`../../${path}`, import.meta.url));

export interface Playground {
  readonly url: string;
  readonly api: ApiServer;
  close(): Promise<unknown>;
}

/** Starts the package server and, in front of it, the page. Port 0 takes any free one. */
export async function startPlayground(port: number, notes = new NoteStore()): Promise<Playground> {
  const api = await startApiServer(
    await readIndex(inCheckout('node_modules'), console.warn),
    notes,
  );
  const logger = createLogger('warn');
  const vite = await createServer({
    configFile: false,
    root: inCheckout('playground'),
    cacheDir: inCheckout('node_modules/.vite'),
    customLogger: {
      ...logger,
      // A tab that closes may reset its socket, which is no fault.
      error(text, options) {
        if (!text.includes('ws proxy')) logger.error(text, options);
      },
    },
    // The inspector's own components aren't React's.
    plugins: [react({ exclude: [/\/node_modules\//, /\/src\/inspector\//] })],
    // Vite's scan misses the import that JSX adds, and would reload the page on finding it.
    optimizeDeps: { include: ['preact/jsx-dev-runtime'] },
    // The library's entry points, from source, so that an edit to it shows at once.
    resolve: {
      alias: [{ find: /^epic-runtime(\/\w+)?$/, replacement: `${inCheckout('src')}$1/index.ts` }],
    },
    server: {
      host: '127.0.0.1',
      port,
      strictPort: true,
      proxy: { '/api/': { target: api.url, ws: true } },
      fs: {
        allow: ['playground', 'src', 'node_modules/.vite', 'node_modules/vite'].map(inCheckout),
      },
    },
  });
  const close = (): Promise<unknown> => Promise.all([vite.close(), api.close()]);

  try {
    await vite.listen();
  } catch (cause) {
    await close();
    if (!(cause as Error).message.includes('already in use')) throw cause;
    throw new Error(
      `Port ${port} is in use. Stop what is using it, or choose another: PORT=${port + 1} npm start`,
      { cause },
    );
  }
  return {
    url: `http://127.0.0.1:${(vite.httpServer?.address() as AddressInfo).port}`,
    api,
    close,
  };
}
