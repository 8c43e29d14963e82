import { nodeModule } from './node-module.js';

/** A timer takes a longer delay as 1 ms. */
export const LONGEST_DELAY = 2 ** 31 - 1;

/** What an object had before any fake timers of Jest, Vitest or Sinon, which all keep it alike. */
export function unfaked<Owner, Name extends keyof Owner & string>(
  owner: Owner,
  name: Name,
): Owner[Name] {
  const current = owner[name] as { clock?: Record<string, unknown> } | undefined;
  return (current?.clock?.[`_${name}`] ?? current) as Owner[Name];
}

// Taken as this file loads, since the fakes of node:test don't keep what they replace.
const timers = (nodeModule('timers') ?? globalThis) as typeof globalThis;
const setRealTimeout = unfaked(timers, 'setTimeout');
const clearRealTimeout = unfaked(timers, 'clearTimeout');
export const RealDate = unfaked(globalThis, 'Date');
export const realNow = RealDate.now;

/** Calls back after a delay of any length in real time. Returns a function that cancels it. */
export function afterRealTime(delay: number, callback: () => void): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  function wait(left: number): void {
    const next = left > LONGEST_DELAY ? () => wait(left - LONGEST_DELAY) : callback;
    timer = setRealTimeout(next, Math.min(left, LONGEST_DELAY));
  }
  if (delay < Infinity) wait(delay);
  return () => clearRealTimeout(timer);
}
