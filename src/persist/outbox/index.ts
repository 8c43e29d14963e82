export { defineOutbox } from './define-outbox.js';
export type { DefinedOutbox, OutboxEntry, OutboxOptions } from './outbox-types.js';
