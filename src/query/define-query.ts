import { createCustomAction } from 'typesafe-actions';
import { defineModule, type AsyncEpicOptions, type Module, type Runtime } from '../index.js';
import {
  answerWithInput,
  createSpec,
  creatorsOf,
  definer,
  expectModule,
  HYDRATE,
  isRequest,
  sliceOf,
  typesOf,
  withPayload,
  type Kernel,
  type RequestSpec,
  type State,
} from '../inner.js';
import { expectFunction, expectKnownFields, expectPositive, mistake } from '../base/mistake.js';
import { CONNECT } from './connect-query.js';
import { inputOf, keyOf } from './input-key.js';
import { connect, type QueryConnection, type WatchedQuery } from './query-connection.js';
import { queryEpic } from './run/query-epic.js';
import type { QuerySpec, StaleRule, UpdateRule, WriteRule } from './query-spec.js';
import type { DefineQuery, QueryOptions } from './query-types.js';
import { queryReducer } from './slice/query-reducer.js';
import { answersIn, entryIn } from './slice/query-slice.js';

type Definition = Omit<QueryOptions<unknown, unknown, Module>, 'refetchEvery'> &
  Partial<Pick<QuerySpec, 'refetchEvery'>> &
  Pick<Module, 'name'> &
  Pick<RequestSpec, 'work'>;

/**
 * Describes a read from a server. Returns a query: a module that keeps the answers, one entry for
 * each input, and reads an entry when that entry is watched and stale.
 *
 * @function
 * @example
 * const article = defineQuery({
 *   name: 'article',
 *   work: (slug: string, { signal }) => fetchArticle(slug, signal),
 * });
 * const { title } = await loadQuery(runtime, article, 'rivers');
 */
export const defineQuery = /* @__PURE__ */ definer(describeQuery) as DefineQuery;

const always = (): boolean => true;

function describeQuery(definition: Definition): object {
  expectModule(definition, 'defineQuery');
  const {
    name,
    work,
    requires,
    staleAfter = 60_000,
    keepFor,
    refetchEvery = Infinity,
    ...options
  } = definition;
  expectKnownFields(definition, `the query "${name}"`, [
    'name',
    'work',
    'requires',
    'retry',
    'timeout',
    'mapError',
    'onFailure',
    'staleAfter',
    'keepFor',
    'refetchEvery',
  ]);
  for (const [option, time] of Object.entries<unknown>({
    staleAfter,
    keepFor: keepFor === undefined ? 0 : keepFor,
  })) {
    if (!(typeof time === 'number' && time >= 0)) throw mistake(`${option} to be 0 or more`, time);
  }
  if (typeof refetchEvery !== 'function') expectPositive(refetchEvery, 'refetchEvery');

  const key = (input: unknown): string => keyOf(input, name);
  const { success, failure, aborted, cancel } = creatorsOf(name);
  // A caller may change its input object later, which would send the ending to the wrong entry. So
  // the action carries a copy of the input.
  const request = createCustomAction(`${name}/request`, (input) =>
    withPayload(inputOf(key(input))),
  );
  const readActions = { request, success, failure, aborted, cancel };
  const forInput = (kind: string): unknown => createCustomAction(`${name}/${kind}`, withPayload);
  const put = createCustomAction(`${name}/put`, (data: unknown, input?: unknown) => ({
    ...withPayload(data),
    meta: { input },
  }));
  const actions = {
    ...readActions,
    watch: forInput('watch'),
    unwatch: forInput('unwatch'),
    refetch: forInput('refetch'),
    put,
  };
  // An app may already have actions of the types `name/remove` and `name/more`. So the query's own
  // carry a mark in `meta`, and aren't listed among `actions`.
  const marked = (kind: string): unknown =>
    createCustomAction(`${name}/${kind}`, (input) => ({
      ...withPayload(input),
      meta: { forQuery: name },
    }));
  const [remove, more] = [marked('remove'), marked('more')];
  // An entry has one read at a time. The epic decides which requests join that read, and the other
  // requests wait for their turn.
  const readOptions: AsyncEpicOptions = { ...options, concurrency: 'concat', key };
  const reads: RequestSpec = {
    ...createSpec(readActions, work, readOptions, name),
    answer: answerWithInput,
    cancelsByKey: ({ payload }) => payload !== undefined,
  };

  const hydrate = (slice: unknown, age: number): unknown[] =>
    age && age >= staleAfter ? [] : answersIn(slice).map(([at, data]) => put(data, inputOf(at)));

  /**
   * Checks the functions that a method was given, and returns the method's name for error messages.
   */
  function expectFunctions(method: string, given: Record<string, unknown>): string {
    const subject = `the ${method} of "${name}"`;
    for (const [what, value] of Object.entries(given))
      expectFunction(value, `the ${what} in ${subject}`);
    return subject;
  }

  function withSpec(spec: QuerySpec): object {
    const { staleRules, writeRules, updateRules } = spec;
    const reducer = Object.assign(queryReducer(spec), { [HYDRATE]: hydrate });
    const epic = queryEpic(spec, reducer, reads);
    const connections = new WeakMap<Kernel, QueryConnection>();

    const query: object = Object.freeze({
      ...defineModule({ name, reducer, epic, requires, actions } as never),
      ...actions,
      remove,
      ...(spec.idOf && { more }),
      entry: (state: State, input: unknown) => entryIn(sliceOf(state, name), key(input)),

      [CONNECT](runtime: Runtime, kernel: Kernel) {
        if (!connections.has(kernel)) {
          connections.set(kernel, connect(runtime, kernel, query as WatchedQuery));
        }
        return connections.get(kernel);
      },

      staleOn(creators: unknown, test: StaleRule['test'] = always) {
        const types = typesOf([creators].flat(), expectFunctions('staleOn', { test }));
        return withSpec({ ...spec, staleRules: [...staleRules, { types, test }] });
      },

      updatedBy(creators: unknown, patch: UpdateRule['patch'], test: UpdateRule['test'] = always) {
        const types = typesOf([creators].flat(), expectFunctions('updatedBy', { patch, test }));
        return withSpec({ ...spec, updateRules: [...updateRules, { types, patch, test }] });
      },

      changedBy(write: Module, patch: WriteRule['patch'], test: WriteRule['test'] = always) {
        if (!isRequest(Object(write) as Module)) {
          throw mistake(`a request from defineRequest in the changedBy of "${name}"`, write);
        }
        expectFunctions('changedBy', { patch, test });
        const rule = { query: name, request: write.name, patch, test };
        return withSpec({ ...spec, writeRules: [...writeRules, rule] });
      },

      paged(idOf: (item: unknown) => unknown) {
        expectFunctions('paged', { idOf });
        return withSpec({ ...spec, idOf });
      },
    });
    return query;
  }

  return withSpec({
    name,
    staleAfter,
    keepFor,
    refetchEvery,
    staleRules: [],
    writeRules: [],
    updateRules: [],
  });
}
