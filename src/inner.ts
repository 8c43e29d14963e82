// What the other entry points may use of the core, beyond its public interface and `base`. It is not
// exported from the package. ESLint keeps them from reaching further.
export {
  declaredType,
  typeOf,
  typesOf,
  type ActionCreator,
  type ActionMatcher,
  type MatchedAction,
  type UnknownAction,
} from './action/action-type.js';
export { isEffect } from './action/effect.js';
export { isAction } from './action/expect-action.js';
export { isInit, LOAD, type LoadAction } from './action/load.js';
export { isPromiseLike } from './base/value-kind.js';
export { MEMBERS } from './composite/member.js';
export { hostOf, type EpicHost } from './epic/epic-host.js';
export type { AnyEpic, AnyObservable } from './epic/epic-types.js';
export { namedEpics } from './epic/named-epics.js';
export { Stream } from './epic/streams.js';
export { toObservable } from './epic/to-observable.js';
export * from './inspection/inspection.js';
export { isQueryIn, type InspectableQuery } from './inspection/query-entries.js';
export { advise } from './kernel/advice.js';
export { describeReport, printReport } from './kernel/error-report.js';
export { causeOf, continuation, type Emitter, type Hop } from './kernel/hop.js';
export { KERNEL, type Kernel } from './kernel/kernel.js';
export { key, valueAt } from './kernel/key.js';
export { Router, type Sink } from './kernel/router.js';
export { addTo, removeFrom } from './kernel/set-table.js';
export { sliceOf, type State } from './kernel/state.js';
export { deliveryToNewModules } from './loader/late-delivery.js';
export { LOADER, ROOT, type ModuleLoader } from './loader/module-loader.js';
export { arriving, REPLACES } from './module/arriving-slice.js';
export { expectModule } from './module/check-module.js';
export { initialSlice } from './module/initial-slice.js';
export { loadOrder } from './module/load-order.js';
export type {
  MergedTrait,
  MiddlewareFor,
  MiddlewareList,
  NamedSlice,
  StateFromSlices,
} from './module/module-types.js';
export { PUT_SLICES } from './module/put-slices.js';
export {
  answerDoorOf,
  type AnswerChange,
  type AnswerDoor,
  type StoredAnswer,
} from './module/stored-answers.js';
export {
  requestTypeOf,
  toFailure,
  type ArgumentOf,
  type AsyncActions,
  type PayloadOf,
  type RequestAction,
} from './request/async-actions.js';
export type { RequestOptions } from './request/async-epic-types.js';
export { logOf } from './request/callers/caller.js';
export { workIn, type Work } from './request/callers/work-in-flight.js';
export type { Fixed, Optional, ResultOf } from './request/define-request-types.js';
export { definer } from './request/definer.js';
export type { HeldRequest } from './request/gate/held-request.js';
export {
  beforeEachStart,
  expectQueueable,
  openGate,
  type GateKeeper,
  type OpenGate,
} from './request/gate/open-gate.js';
export { writeListOf, type QueuedWrite } from './request/gate/write-list.js';
export { isRequest } from './request/is-request.js';
export { inSteps } from './request/job/in-steps.js';
export { jobOf } from './request/job/job-of.js';
export type { Job } from './request/job/job.js';
export { PAGE_WRAPPER, type IdOf, type PageSteps } from './request/job/page-wrapper.js';
export { answerWithInput, creatorsOf, withPayload } from './request/request-creators.js';
export { requestEpic } from './request/request-handler.js';
export { onPromisedWork, registryOf } from './request/request-registry.js';
export { createSpec, type RequestSpec } from './request/request-spec.js';
export { hostActions } from './runtime/host-actions.js';
export { HYDRATE } from './runtime/hydrate-key.js';
export { expectSlices } from './runtime/hydrate.js';
export type { RuntimeFor, RuntimeOptions } from './runtime/runtime-types.js';
export { sliceAccess, type SliceAccess, type StateChange } from './runtime/slice-access.js';
export type { ReduxStore } from './store/redux-store.js';
export { REVIVE, revived } from './store/revive.js';
