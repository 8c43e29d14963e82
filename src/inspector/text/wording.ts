import type { Entry } from '../recording/entry.js';
import type { Flight } from '../recording/flight-log.js';
import { nameText } from './value-text.js';

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function durationText(milliseconds: number): string {
  return milliseconds < 1000 ? `${milliseconds} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

export function epicName({ module, epic = '' }: { module?: string; epic?: string }): string {
  return nameText(module === undefined || module === epic ? epic : `${module}.${epic}`);
}

export function sourceText({ trace }: Entry): string {
  if (trace?.epic !== undefined) return `the epic ${epicName(trace)}`;
  return trace?.module === undefined ? 'dispatch' : `the middleware of ${nameText(trace.module)}`;
}

const SIGNS = {
  running: '●',
  waiting: '◷',
  success: '✓',
  failure: '✕',
  aborted: '⊘',
  unknown: '?',
};

/** A sign beside the word, so that the outcome doesn't rest on colour. */
export function outcomeText({ outcome }: Flight): string {
  return `${SIGNS[outcome]} ${outcome === 'running' ? 'in flight' : outcome}`;
}

export function elapsedText({ began, ended, earlier }: Flight, now: number): string {
  return `${earlier ? '≥ ' : ''}${durationText(Math.max(0, (ended ?? now) - began))}`;
}

export function untakenText({ overheardBy }: Entry): string {
  return overheardBy
    ? `No reducer took this action, and no epic asked for its type or answered it. ${counted(overheardBy, 'listener')} for all actions heard it.`
    : 'No reducer or epic took this action.';
}
