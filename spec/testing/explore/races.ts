// Six races that apps commonly have. Each comes as it is first written, and mended.
import {
  asyncEpic,
  defineModule,
  defineReducer,
  ofType,
  type Module,
  type WorkContext,
} from 'epic-runtime';
import type { ExploreOptions } from 'epic-runtime/testing';
import {
  catchError,
  concatMap,
  debounceTime,
  EMPTY,
  exhaustMap,
  from,
  map,
  mergeMap,
  of,
  switchMap,
  takeUntil,
} from 'rxjs';
import { createAction, createAsyncAction } from 'typesafe-actions';

const scenario = <Modules extends Module>(options: ExploreOptions<Modules>) => options;
/** Every scenario has this among its actions, and no race needs it. */
const scrolled = { type: 'scrolled' };

interface Service<Input, Result> {
  call: (input: Input) => Promise<Result>;
}

export const typed = createAction('typed')<string>();
const found = createAction('found')<string[]>();

export const staleSearch = (mended: boolean) =>
  scenario({
    modules: [
      defineModule({
        name: 'results',
        reducer: defineReducer<string[]>([]).handleAction(found, (_, { payload }) => payload),
        epic: (action$, _, { call }: Service<string, string[]>) =>
          action$.pipe(
            ofType(typed),
            debounceTime(300),
            (mended ? switchMap : mergeMap)(async ({ payload }) => found(await call(payload))),
          ),
      }),
    ],
    dependencies: ({ reply }) => ({ call: (query) => reply([query]) }),
    actions: [typed('r'), typed('ri'), scrolled, typed('riv')],
    atEnd: ({ results }) => results[0] === 'riv',
  });

export const doubleSubmit = (mended: boolean) =>
  scenario({
    modules: [
      defineModule({
        name: 'orders',
        reducer: defineReducer(0).handleAction('ordered', (count) => count + 1),
        epic: (action$, state$, { call }: Service<void, void>) =>
          action$.pipe(
            ofType('submit'),
            (mended ? exhaustMap : mergeMap)(() =>
              state$.value.orders ? EMPTY : call().then(() => ({ type: 'ordered' })),
            ),
          ),
      }),
    ],
    dependencies: ({ reply }) => ({ call: () => reply() }),
    actions: [{ type: 'submit' }, scrolled, { type: 'submit' }, { type: 'submit' }],
    always: ({ orders }) => orders <= 1,
    atEnd: ({ orders }) => orders === 1,
  });

const mailCame = createAction('mailCame')<string[]>();

export const replyAfterSignOut = (mended: boolean) =>
  scenario({
    modules: [
      defineModule({
        name: 'mail',
        reducer: defineReducer<string[]>([])
          .handleAction(mailCame, (_, { payload }) => payload)
          .handleAction('signedOut', () => []),
        epic: (action$, _, { call }: Service<void, string[]>) =>
          action$.pipe(
            ofType('opened'),
            switchMap(() =>
              from(call()).pipe(
                map((mail) => mailCame(mail)),
                takeUntil(mended ? action$.pipe(ofType('signedOut')) : EMPTY),
              ),
            ),
          ),
      }),
    ],
    dependencies: ({ reply }) => ({ call: () => reply(['private']) }),
    actions: [{ type: 'opened' }, scrolled, { type: 'opened' }, { type: 'signedOut' }],
    atEnd: ({ mail }) => mail.length === 0,
  });

const renamed = createAction('renamed')<{ from: string; to: string }>();
const refused = createAction('refused')<{ from: string; to: string }>();

export const rollbackOverEdit = (mended: boolean) =>
  scenario({
    modules: [
      defineModule({
        name: 'title',
        reducer: defineReducer('a')
          .handleAction(renamed, (_, { payload }) => payload.to)
          .handleAction(refused, (title, { payload }) =>
            mended && title !== payload.to ? title : payload.from,
          ),
        epic: (action$, _, { call }: Service<string, void>) =>
          action$.pipe(
            ofType(renamed),
            mergeMap(({ payload }) =>
              from(call(payload.to)).pipe(
                mergeMap(() => EMPTY),
                catchError(() => of(refused(payload))),
              ),
            ),
          ),
      }),
    ],
    dependencies: ({ reply }) => ({
      call: (title) => reply(undefined, title === 'b' ? { mayFail: new Error('taken') } : {}),
    }),
    actions: [renamed({ from: 'a', to: 'b' }), scrolled, renamed({ from: 'b', to: 'c' })],
    atEnd: ({ title }) => title === 'c',
  });

const load = createAsyncAction('load', 'loaded', 'failed')<undefined, string, unknown>();

export const spinnerAfterFailure = (mended: boolean) =>
  scenario({
    modules: [
      defineModule({
        name: 'spinning',
        reducer: defineReducer(false)
          .handleAction(load.request, () => true)
          .handleAction(mended ? ['loaded', 'failed'] : ['loaded'], () => false),
        epic: asyncEpic(load, (_, { dependencies }: WorkContext<Service<void, string>>) =>
          dependencies.call(),
        ),
      }),
    ],
    dependencies: ({ reply }) => ({ call: () => reply('page', { mayFail: new Error('offline') }) }),
    actions: [load.request(), scrolled, load.request()],
    atEnd: ({ spinning }) => !spinning,
  });

const edited = createAction('edited')<string>();

export function savesOutOfOrder(mended: boolean) {
  let onServer = '';
  return scenario({
    modules: [
      defineModule({
        name: 'draft',
        reducer: defineReducer('').handleAction(edited, (_, { payload }) => payload),
        epic: (action$, _, { call }: Service<string, void>) =>
          action$.pipe(
            ofType(edited),
            (mended ? concatMap : mergeMap)(async ({ payload }) => {
              await call(payload);
              return { type: 'saved' };
            }),
          ),
      }),
    ],
    dependencies({ reply }) {
      onServer = '';
      return { call: async (text) => void (onServer = await reply(text)) };
    },
    actions: [edited('one'), edited('two'), scrolled, edited('three')],
    atEnd: ({ draft }) => draft === onServer,
  });
}
