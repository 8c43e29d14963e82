export { openPersistence } from './open-persistence.js';
export { resetElsewhere } from './reset-elsewhere.js';
export type { Persistence, PersistenceReport } from './persist-types.js';
export * from './outbox/index.js';
