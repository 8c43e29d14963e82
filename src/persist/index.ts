export { openPersistence } from './open-persistence.js';
export type { Persistence, PersistenceReport } from './persist-types.js';
export * from './outbox/index.js';
