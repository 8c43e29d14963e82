import { createCustomAction } from 'typesafe-actions';
import { expectModule } from '../module/check-module.js';
import { defineModule, withTypes } from '../module/define-module.js';
import type { Module } from '../module/module-types.js';
import { isPlain } from '../base/value-kind.js';
import type { RequestAction } from './async-actions.js';
import type { AsyncEpicOptions } from './async-epic-types.js';
import type { DefineRequest } from './define-request-types.js';
import { requestEpic } from './request-handler.js';
import { createSpec, type RequestSpec } from './request-spec.js';
import { statusReducer, statusRepair } from './status/status-reducer.js';

type Definition = AsyncEpicOptions &
  Pick<Module, 'name' | 'requires' | 'keepOnReset'> &
  Pick<RequestSpec, 'work'>;

type Creator = (value?: unknown, input?: unknown) => RequestAction;

/**
 * Describes a request. It is a module, whose slice has the status and whose epic does the work, and
 * it has the action creators. Each request ends exactly once: in `success`, `failure` or `aborted`.
 *
 * @example
 * const search = defineRequest({
 *   name: 'search',
 *   concurrency: 'switch',
 *   work: (query: string, { signal }) => findBooks(query, signal),
 * });
 * const books = await runtime.request(search, 'rivers');
 */
export const defineRequest = /* @__PURE__ */ withTypes(describeRequest) as DefineRequest;

function describeRequest(definition: Definition): object {
  expectModule(definition, 'defineRequest');
  const { name, requires, keepOnReset, work, concurrency = 'merge', ...options } = definition;
  const actions = creatorsOf(name);
  const reducer = statusReducer(name, options.key);
  const cancelType = `${name}/cancel`;

  const epic = requestEpic({
    ...createSpec(actions, work, { concurrency, ...options }),
    answer(creator, value, { payload, meta }) {
      const action = (creator as Creator)(value, payload);
      return isPlain(meta) ? { ...action, meta: { ...meta, input: payload } } : action;
    },
    cancelsByKey: ({ type, payload }) => type === cancelType && payload !== undefined,
    afterEnding: statusRepair(name, reducer),
  });
  const module = defineModule({ name, reducer, epic, requires, actions, keepOnReset } as never);
  return Object.freeze({ ...module, ...actions });
}

/** They are pure, with no generated id, so that a marble test can write each action down. */
function creatorsOf(
  name: string,
): Record<'request' | 'success' | 'failure' | 'aborted' | 'progress' | 'cancel', Creator> {
  const creator = (kind: string, fields: (value: unknown, input: unknown) => object): Creator =>
    createCustomAction(`${name}/${kind}`, fields);
  const withPayload = (payload: unknown): object => (payload === undefined ? {} : { payload });
  const answer = (payload: unknown, input: unknown): object =>
    payload === undefined ? { meta: { input } } : { payload, meta: { input } };
  return {
    request: creator('request', withPayload),
    success: creator('success', answer),
    failure: creator('failure', answer),
    aborted: creator('aborted', (input) => answer(input, input)),
    progress: creator('progress', answer),
    cancel: creator('cancel', withPayload),
  };
}
