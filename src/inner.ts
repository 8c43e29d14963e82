// What the other entry points may use of the core, beyond its public interface. It is not exported
// from the package. ESLint keeps `testing`, `react`, `persist` and `inspector` from reaching further.
export {
  declaredType,
  typeOf,
  type ActionCreator,
  type ActionMatcher,
  type MatchedAction,
  type UnknownAction,
} from './action/action-type.js';
export { isAction } from './action/expect-action.js';
export { LOAD } from './action/load.js';
export * from './inspection/inspection.js';
export type { AnyEpic } from './epic/epic-types.js';
export { namedEpics } from './epic/named-epics.js';
export { toObservable } from './epic/to-observable.js';
export { describeReport, printReport } from './kernel/error-report.js';
export { sliceOf, type State } from './kernel/state.js';
export { expectModule } from './module/check-module.js';
export { loadOrder } from './module/load-order.js';
export type { MergedTrait, MiddlewareFor, MiddlewareList } from './module/module-types.js';
export { onPromisedWork } from './request/request-registry.js';
export { hostActions } from './runtime/host-actions.js';
export { ROOT } from './loader/module-loader.js';
export type { RuntimeFor, RuntimeOptions } from './runtime/runtime-types.js';
export { sliceAccess, type SliceAccess, type StateChange } from './runtime/slice-access.js';
export { REVIVE } from './store/revive.js';
export { isPromiseLike } from './base/value-kind.js';
