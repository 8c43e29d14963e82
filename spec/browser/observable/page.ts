// Each place that takes a stream, given the browser's own Observable.
import {
  asyncEpic,
  combineEpics,
  createRuntime,
  defineModule,
  defineRequest,
  tracked,
  type AsyncFailure,
  type Module,
} from 'epic-runtime';
import { defineQuery, loadQuery } from 'epic-runtime/query';
import { expectEpic } from 'epic-runtime/testing';
import type { Action } from 'redux';
import { NEVER } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import type { Native, NativeConstructor, Producer } from '../../support/platform-observable';

declare const Observable: NativeConstructor;

/** All that has happened in the page, in order. */
const log: string[] = [];
addEventListener('error', ({ message }) => log.push(`uncaught: ${message}`));

let producer: Producer<Action>;
const open = (Constructor = Observable) =>
  new Constructor<Action>((given) => {
    producer = given;
    log.push('subscribed');
    given.addTeardown(() => log.push('torn down'));
  });

const runtime = createRuntime({
  modules: [],
  onError: ({ error }) => log.push(`reported: ${(error as Error).message}`),
});
runtime.action$.subscribe((action) => {
  const { payload } = action as { payload?: { type?: string; message?: string } };
  if (!action.type.startsWith('@@')) {
    log.push([action.type, payload?.type ?? payload?.message].filter(Boolean).join(': '));
  }
});

const job = createAsyncAction('job/request', 'job/success', 'job/failure', 'job/cancel')<
  undefined,
  Action,
  AsyncFailure,
  undefined
>();
const timeout = 60_000;
const name = 'job';

const places = {
  defineRequest: () => defineRequest({ name, work: () => open(), timeout }),
  asyncEpic: () => defineModule({ name, epic: asyncEpic(job, () => open(), { timeout }) }),
  'an epic': () => defineModule({ name, epic: () => open() }),
  'a part of combineEpics': () =>
    defineModule({ name, epic: combineEpics(() => NEVER, (() => open()) as never) }),
  tracked: () => defineModule({ name, epic: (action$) => tracked(action$, open()) }),
  'an epic, from another frame': () => {
    const frame = document.body.appendChild(document.createElement('iframe')).contentWindow;
    const theirs = (frame as unknown as { Observable: NativeConstructor }).Observable;
    return defineModule({ name, epic: () => open(theirs) });
  },
} satisfies Record<string, () => Module>;

export type Place = keyof typeof places;

let release: () => void;

export const steps = {
  /** Gives what has happened since it was last called. */
  taken: () => log.splice(0),
  load(place: Place) {
    const handle = runtime.add(places[place]() as never);
    release = () => handle.release();
  },
  dispatch: (type: string) => void runtime.dispatch({ type }),
  next: (type: string) => producer.next({ type }),
  error: (message: string) => producer.error(new Error(message)),
  complete: () => producer.complete(),
  release: () => release(),
  dispose: () => runtime.dispose(),
  whenIdle: () => runtime.whenIdle(),

  readQuery: () =>
    loadQuery(runtime, defineQuery({ name, work: () => Observable.from(['draft', 'final']) })),
  async cancelQuery() {
    const query = defineQuery({ name, work: () => open() });
    const reading = loadQuery(runtime, query).catch(() => undefined);
    await new Promise((done) => setTimeout(done));
    runtime.dispose();
    await reading;
  },
  cancelWhileSubscribing() {
    const work = () =>
      new Observable((given) => {
        runtime.dispatch(job.cancel());
        log.push(`active: ${given.active}`);
      });
    runtime.add(defineRequest({ name, work }));
    runtime.dispatch(job.request());
  },
  listenToClicks() {
    const page = document as unknown as { when(type: string): Native<Event> };
    runtime.add(
      defineModule({ name, epic: () => page.when('click').map(({ type }) => ({ type })) }),
    );
  },
  marbles(expected: string) {
    const a = { type: 'a' };
    expectEpic(() => Observable.from([a]), { expected: [expected, { a }] });
  },
};

Object.assign(globalThis, { steps });
