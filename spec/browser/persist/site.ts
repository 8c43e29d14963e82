import type { RequestListener } from 'node:http';
import { build } from 'esbuild';
import { serve as listen } from '../../support/http-server';

/** A page's script. `library` is the folder with the package's entry points. */
export async function bundle(entry: string, library = './src'): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    alias: { 'epic-runtime': library },
    tsconfigRaw: { compilerOptions: { target: 'ES2022' } },
    define: { 'process.env.NODE_ENV': '"production"' },
  });
  return outputFiles[0]!.text;
}

/** Serves a page on loopback. Its script is chosen by the query string, and `api` gets each POST. */
export async function serve(
  script: (query: URLSearchParams) => Promise<string>,
  api?: RequestListener,
) {
  const server = await listen((request, response) => {
    const { pathname, search, searchParams } = new URL(request.url ?? '', 'http://127.0.0.1');
    if (request.method === 'POST') return api?.(request, response);
    if (pathname === '/page.js') {
      response.setHeader('content-type', 'text/javascript; charset=utf-8');
      return void script(searchParams).then((text) => response.end(text));
    }
    response.setHeader('content-type', 'text/html');
    if (pathname === '/clear') response.setHeader('clear-site-data', '"storage"');
    if (pathname !== '/') return void response.end('Another page');
    if (searchParams.has('sandbox')) {
      response.setHeader('content-security-policy', 'sandbox allow-scripts');
    }
    response.end(`<link rel="icon" href="data:,"><script src="/page.js${search}"></script>`);
  });
  return { ...server, url: `${server.url}/` };
}
