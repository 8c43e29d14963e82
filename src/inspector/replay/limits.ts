// Finds what a copied test can't reproduce, so that its first lines can say so.
import { actionSource, quote } from '../../testing/marbles/to-marbles.js';
import { TIME_TRAVEL } from '../recording/entry.js';
import type { Recording } from '../recording/recording.js';
import type { Script } from './script.js';

/** A UUID, a time in milliseconds, or a date with its time. */
const UNREPEATABLE =
  /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\b[12]\d{12}\b|\d{4}-\d\d-\d\dT[\d:.]+Z/gi;

/** The ids and times in `source` that the test isn't given, and that the app must have made itself. */
export function madeAfresh(source: string, given: string): string[] {
  return (source.match(UNREPEATABLE) ?? []).filter((value) => !given.includes(value));
}

/** `given` is the source of all that goes into the test: its state, actions and replies. */
export function limitsOf({ take, history }: Recording, script: Script, given: string): string[] {
  const { store, entries, emitted } = script;
  const { replaced } = take.logOf(store);
  const limits = new Set<string>();

  for (const name of replaced) {
    if (name !== 'outbox') limits.add(`the change of ${quote(name)} that came with no action`);
  }
  for (const { action } of emitted) {
    if (!madeAfresh(actionSource(action), given).length) continue;
    limits.add(
      `the id or the time that an epic put in ${quote(action.type)}. Take it from a dependency`,
    );
  }
  for (const { action } of entries) {
    if (!/^outbox\/(discard|resumed)$/.test(action.type)) continue;
    limits.add(`${quote(action.type)}, since a queued write gets a new id in each run`);
  }
  for (const { request, ending } of take.calls) {
    if (request.store !== store || ending?.kind !== 'failure') continue;
    const type = quote(request.action?.type ?? '');
    if (request.mayRetry) limits.add(`the retries of ${type}, of which only the last is recorded`);
    if (ending.value instanceof Error && ending.value.constructor !== Error)
      limits.add(`the class of the error of ${type}. Here it is a plain Error`);
  }
  const hasRetried =
    take.start.writes.some(({ tries }) => tries) ||
    history.entries.some(({ changes }) =>
      changes.some(({ path }) => /^outbox\.\d+\.tries$/.test(path)),
    );
  if (hasRetried) {
    limits.add(
      'the failed tries of a queued write. Here it has one long try, which queries wait for',
    );
  }
  if (history.entries.some(({ label }) => label === TIME_TRAVEL)) {
    limits.add('time travel in DevTools');
  }
  return [...limits];
}
