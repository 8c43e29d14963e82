export { createEffect } from './action/create-effect.js';
export { composeRuntimes } from './composite/compose-runtimes.js';
export { combineEpics } from './epic/combine-epics.js';
export { epicPosition } from './epic/epic-position.js';
export { ofType } from './epic/of-type.js';
export type { ErrorReport } from './kernel/error-report.js';
export type { TraceEntry } from './kernel/trace-entry.js';
export { defineModule, type DefineModule } from './module/define-module.js';
export { defineReducer, type ChainedReducer } from './module/define-reducer.js';
export type {
  ActionOf,
  DefinedModule,
  MergedTrait,
  Module,
  ModuleTraits,
  StateOf,
  TraitOf,
} from './module/module-types.js';
export type { AsyncFailure } from './request/async-actions.js';
export type { AsyncEpicOptions, SendRequest, WorkContext } from './request/async-epic-types.js';
export { asyncEpic } from './request/async-epic.js';
export type { DefinedRequest, DefineRequest } from './request/define-request-types.js';
export { defineRequest } from './request/define-request.js';
export { isFailure } from './request/request-creators.js';
export type { KeyedRequestStatus, RequestStatus } from './request/status/request-status.js';
export { tracked } from './request/callers/tracked.js';
export type { IdleOptions } from './request/callers/work-in-flight.js';
export { createRuntime } from './runtime/create-runtime.js';
export { hydrate } from './runtime/hydrate.js';
export type {
  AppRuntime,
  Composite,
  LoadModule,
  ModuleHandle,
  Runtime,
} from './runtime/runtime-types.js';
