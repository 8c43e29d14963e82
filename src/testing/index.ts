export { configureMockStore, type MockStore } from './configure-mock-store.js';
export { createTestRuntime, type ActionLog, type WaitFor } from './create-test-runtime.js';
export { expectEpic, expectEpicAsync } from './marbles/expect-epic.js';
export { expectRuntime, expectRuntimeAsync } from './marbles/expect-runtime.js';
export { exploreRuntime } from './explore/explore-runtime.js';
export type { ExploreHelpers, ExploreOptions } from './explore/explore-types.js';
export type { MarbleHelpers } from './marbles/marble-types.js';
export { toMarbles } from './marbles/to-marbles.js';
