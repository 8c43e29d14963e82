export { configureMockStore, type MockStore } from './configure-mock-store.js';
export { createTestRuntime } from './create-test-runtime.js';
export { expectEpic } from './expect-epic.js';
export { expectRuntime } from './expect-runtime.js';
export type { MarbleHelpers } from './marble-types.js';
export { toMarbles } from './to-marbles.js';
