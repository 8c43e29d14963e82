// Runs the samples of the guide to creating offline, as a page would.
import path from 'node:path';
import * as core from 'epic-runtime';
import * as persist from 'epic-runtime/persist';
import * as query from 'epic-runtime/query';
import { transformSync } from 'esbuild';
import * as rxjs from 'rxjs';
import * as actions from 'typesafe-actions';
import { samplesOf } from '../../docs/samples';

const PAGE = path.join(__dirname, '../../../docs/guides/creating-offline.md');

const PACKAGES = {
  'epic-runtime': core,
  'epic-runtime/persist': persist,
  'epic-runtime/query': query,
  'typesafe-actions': actions,
  rxjs,
};

/** An issue, a comment, or the input of a write. */
export interface Item {
  readonly id: string;
  readonly title?: string;
  readonly text?: string;
  readonly issueId?: string;
}

export interface State {
  readonly serverIds: Record<string, string>;
  readonly outbox: readonly { readonly input: Item; readonly isStored: boolean }[];
}

type Action = { readonly type: string; readonly meta?: { readonly input?: string } };
type Write = { request(input: Item): Action };
export type Query = {
  entry(state: State, input?: string): { readonly data?: Item[]; readonly error: unknown };
  refetch(input?: string): Action;
  watch(input?: string): Action;
};

/** What the samples export. The docs' own spec checks their real types. */
export interface Guide extends Record<'createIssue' | 'editIssue' | 'addComment', Write> {
  readonly issues: Query;
  readonly comments: Query;
  newId(): string;
  toServer(state: State, id: string): string | undefined;
  start(): Promise<{
    getState(): State;
    dispatch(action: Action): unknown;
    subscribe(listener: () => void): unknown;
    readonly action$: rxjs.Observable<Action>;
  }>;
}

/** What a page gives the samples. */
export interface Surroundings {
  readonly fetch: (url: string, init: RequestInit) => Promise<unknown>;
  readonly crypto: { randomUUID(): string };
  readonly showFailure: (error: { status?: number }, write: { input: Item }) => void;
  readonly onError: (report: { error: unknown }) => void;
}

type Script = (...parameters: unknown[]) => void;

/** Gives what loads the samples afresh for one page. `change` replaces a piece of their text first. */
export function compileGuide(change?: readonly [from: string, to: string]) {
  const samples = samplesOf(PAGE);
  if (change && !samples.some(({ source }) => source.includes(change[0])))
    throw new Error(`The guide no longer has "${change[0]}".`);
  const scripts = new Map(
    samples.map(({ name, source }) => {
      if (name.startsWith('sample-')) return [name, undefined];
      const text = change ? source.replaceAll(...change) : source;
      const { code } = transformSync(text, { loader: 'ts', format: 'cjs' });
      // eslint-disable-next-line @typescript-eslint/no-implied-eval -- Each tab needs its own copy.
      const script = new Function('module', 'require', 'fetch', 'crypto', code) as Script;
      return [`./${name.replace('.ts', '')}`, script];
    }),
  );

  return ({ fetch, crypto, showFailure, onError }: Surroundings): Guide => {
    const createRuntime = (options: object) =>
      core.createRuntime({ modules: [], ...options, onError, checks: false });
    const loaded: Record<string, object> = {
      ...PACKAGES,
      'epic-runtime': { ...core, createRuntime },
      './stand-ins': { showFailure },
    };
    function load(name: string): object {
      if (loaded[name]) return loaded[name];
      const module = { exports: {} };
      scripts.get(name)!(module, load, fetch, crypto);
      return (loaded[name] = module.exports);
    }
    return Object.assign({}, ...['./app', './ids', './reads', './writes'].map(load)) as Guide;
  };
}
