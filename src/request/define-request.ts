import { createCustomAction } from 'typesafe-actions';
import { expectModule } from '../module/check-module.js';
import { defineModule } from '../module/define-module.js';
import type { Module } from '../module/module-types.js';
import type { AsyncEpicOptions } from './async-epic-types.js';
import type { DefineRequest } from './define-request-types.js';
import { definer } from './definer.js';
import { answerWithInput, creatorsOf, withPayload } from './request-creators.js';
import { requestEpic } from './request-handler.js';
import { createSpec, SPEC, type RequestSpec } from './request-spec.js';
import { CLEARS_STATUS, statusReducer, statusRepair } from './status/status-reducer.js';

type Definition = AsyncEpicOptions &
  Pick<Module, 'name' | 'requires' | 'keepOnReset' | 'onRelease'> &
  Pick<RequestSpec, 'work'>;

/**
 * Describes a request. Returns a module with the request's action creators: the module's slice
 * holds the status, and its epic does the work. Each request ends exactly once, in `success`,
 * `failure` or `aborted`.
 *
 * @function
 * @example
 * const search = defineRequest({
 *   name: 'search',
 *   concurrency: 'switch',
 *   work: (query: string, { signal }) => findBooks(query, signal),
 * });
 * const books = await runtime.request(search, 'rivers');
 */
export const defineRequest = /* @__PURE__ */ definer(describeRequest) as DefineRequest;

function describeRequest(definition: Definition): object {
  expectModule(definition, 'defineRequest');
  const {
    name,
    requires,
    keepOnReset,
    onRelease,
    work,
    concurrency = 'merge',
    ...options
  } = definition;
  const actions = creatorsOf(name);
  const reducer = statusReducer(name, options.key);
  const cancelType = `${name}/cancel`;

  const spec: RequestSpec = {
    ...createSpec(actions, work, { concurrency, ...options }, name),
    answer: answerWithInput,
    cancelsByKey: ({ type, payload }) => type === cancelType && payload !== undefined,
    afterEnding: statusRepair(name, reducer),
  };
  const epic = Object.assign(requestEpic(spec), { [SPEC]: spec });
  const module = defineModule({
    name,
    reducer,
    epic,
    requires,
    actions,
    keepOnReset,
    onRelease,
  } as never);
  // An app may already have an action of the type `name/clear`. So the request's own carries a mark
  // in `meta`, and isn't listed among `actions`.
  const clear = createCustomAction(`${name}/clear`, (input) => ({
    ...withPayload(input),
    meta: CLEARS_STATUS,
  }));
  return Object.freeze({ ...module, ...actions, clear });
}
