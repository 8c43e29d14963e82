// The app in one tab: a stored query, beside an outbox and an ordinary slice.
import assert from 'node:assert/strict';
import { createRuntime, defineModule, defineRequest } from 'epic-runtime';
import { defineOutbox, openPersistence } from 'epic-runtime/persist';
import { defineQuery } from 'epic-runtime/query';
import type { UnknownAction } from 'redux';
import type { Subscription } from 'rxjs';
import type { Tab } from '../../persist/simulation/browser';
import type { Disk } from './disk';
import { TOPICS, type Article, type Server, type Topic } from './server';

/** What all the tabs of a schedule share. */
export interface World {
  readonly server: Server;
  readonly disk: Disk;
  readonly keepFor: number | undefined;
  /** Runs a check, and keeps what it throws from the code under test. */
  readonly judge: (tab: Tab, check: () => void) => void;
  readonly say: ((tab: Tab, what: string) => void) | undefined;
}

export type Page = Awaited<ReturnType<typeof openPage>>;

export const nameOf = ({ topic, version, user }: Article) => `${topic}${version} of user ${user}`;

export async function openPage(tab: Tab, sync: boolean, world: World) {
  const { server, disk, keepFor, judge, say } = world;
  const comment = defineRequest({
    name: 'comment',
    work: ({ topic }: { topic: Topic; text: string }) => server.write(tab, topic),
  });
  const articles = defineQuery({
    name: 'articles',
    work: (topic: Topic) => server.read(tab, topic),
    ...(keepFor && { keepFor }),
  }).changedBy(
    comment,
    (article) => ({ ...article, hasComment: true as const }),
    (input, topic) => input.topic === topic,
  );
  const draft = defineModule({
    name: 'draft',
    reducer: (text: string = '', { type, payload }: UnknownAction) =>
      type === 'typed' ? (payload as string) : text,
  });
  const outbox = defineOutbox({ requests: [comment], retryDelay: () => 2000 });
  let isOpening = true;
  const saved = await openPersistence({
    storage: disk.storageOf(tab),
    prefix: 'app',
    slices: { articles: { version: 1 }, draft: { version: 1 } },
    sync,
    outbox,
    onError({ error, slice }) {
      say?.(tab, error.message);
      // Until its records are open, a tab doesn't know which is a cache. It takes the note later.
      if (isOpening && error.message.endsWith('stay in its note.')) return;
      // The other records are small enough to fit once the cache is empty.
      judge(tab, () => assert.ok(slice === 'articles', `the cache gave no way: ${error.message}`));
    },
  });
  isOpening = false;
  const runtime = createRuntime({
    modules: [outbox, articles, draft],
    preloadedState: saved.state,
    resetOn: ['signedOut'],
    checks: false,
    onError: ({ error }) => judge(tab, () => assert.match(String(error), /The queued/)),
  });
  const shown = (topic: Topic) => articles.entry(runtime.getState(), topic).data;

  let before = TOPICS.map(shown);
  runtime.subscribe(() => {
    const now = TOPICS.map(shown);
    for (const [at, article] of now.entries()) {
      const old = before[at];
      if (article !== old) say?.(tab, `shows ${article ? nameOf(article) : `no ${TOPICS[at]}`}`);
      // A write that has succeeded counts as an answer of that moment, whatever lies beneath it.
      if (article && old && article.version < old.version && !article.hasComment)
        judge(tab, () => assert.fail(`a tab goes back from ${nameOf(old)} to ${nameOf(article)}`));
    }
    before = now;
  });
  saved.attach(runtime);
  if (say)
    runtime.action$.subscribe((action) => say(tab, JSON.stringify(action).replace(/xx+/, '')));
  const watches = new Map<Topic, Subscription>();
  return { tab, saved, runtime, articles, comment, shown, watches };
}
