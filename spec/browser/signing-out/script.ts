import path from 'node:path';
import { build } from 'esbuild';
import { samplesOf } from '../../docs/samples';

const GUIDE = 'docs/guides/signing-out.md';

/** A page that watches the guide's query for good, as a header would, and logs all that it shows. */
const PAGE = `
  import { watchQuery } from 'epic-runtime/query';
  import { addNote, changeUser, notes, outbox, runtime, saved } from './app';
  import * as cookies from './cookies';
  import * as navigation from './navigation';
  import * as tokens from './tokens';

  const shown = [];
  let list = [];
  function render() {
    const { session, outbox } = runtime.getState();
    shown.push({ user: session?.user ?? null, notes: list, queued: outbox.map(({ input }) => input) });
  }
  watchQuery(runtime, notes).subscribe(({ data = [] }) => ((list = data), render()));
  runtime.state$.subscribe(render);

  window.guide = {
    changeUser,
    cookies,
    tokens,
    shown,
    finishSignIn: navigation.finishSignIn,
    flush: () => saved.flush(),
    write: (note) => void runtime.dispatch(addNote.request(note)),
    async callServer() {
      runtime.dispatch(outbox.retry());
      runtime.dispatch(notes.refetch());
      // Two round trips give those calls the time to go out.
      for (const _ of [1, 2]) await (await fetch('/session')).text();
    },
    submit(action, user) {
      document.body.innerHTML = '<form method="post"><input name="user"></form>';
      const form = Object.assign(document.forms[0], { action });
      form.elements.user.value = user;
      void navigation.submit(form);
    },
  };
`;

export interface Shown {
  readonly user: string | null;
  readonly notes: string[];
  readonly queued: string[];
}

interface Recipe {
  signIn(credentials: URLSearchParams): Promise<void>;
  signOut(): Promise<void>;
}

declare global {
  interface Window {
    guide: {
      readonly cookies: Recipe;
      readonly tokens: Recipe;
      readonly shown: Shown[];
      finishSignIn(): Promise<void>;
      flush(): Promise<void>;
      write(note: string): void;
      /** Has the outbox try again, and the query read again. */
      callServer(): Promise<void>;
      submit(action: string, user: string): void;
    };
  }
}

/** Bundles the page with the guide's own samples. */
export async function bundleGuide(): Promise<string> {
  const samples = new Map(samplesOf(GUIDE).map(({ name, source }) => [name, source]));
  const { outputFiles } = await build({
    stdin: { contents: PAGE, resolveDir: '.' },
    bundle: true,
    write: false,
    format: 'esm',
    alias: { 'epic-runtime': './src' },
    tsconfigRaw: { compilerOptions: { target: 'ES2022' } },
    define: { 'process.env.NODE_ENV': '"production"' },
    plugins: [
      {
        name: 'samples',
        setup(bundler) {
          bundler.onResolve({ filter: /^\.\/\w+$/ }, (file) => {
            const name = `${path.basename(file.path)}.ts`;
            const isOfPage = file.namespace === 'sample' || file.importer === '<stdin>';
            return isOfPage ? { path: name, namespace: 'sample' } : undefined;
          });
          bundler.onLoad({ filter: /./, namespace: 'sample' }, (file) => ({
            contents: samples.get(file.path)!,
            loader: 'ts',
            resolveDir: '.',
          }));
        },
      },
    ],
  });
  return outputFiles[0]!.text;
}
