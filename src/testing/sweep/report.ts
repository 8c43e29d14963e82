import { TestFailure } from '../test-failure.js';
import type { SweepFinding, SweepResult } from './sweep-types.js';

const MOST_LISTED = 30;

/** The error for findings that aren't known. */
export function newFindings(fresh: readonly SweepFinding[], result: SweepResult): Error {
  const known = result.findings.length - fresh.length;
  const faults = `${fresh.length} ${known ? 'new ' : ''}${fresh.length === 1 ? 'fault' : 'faults'}`;
  const paragraphs = [
    `The sweep found ${faults}.`,
    ...fresh.map(({ id, steps, message }) =>
      [
        id,
        ...steps.map((step, at) => `${at + 1}. ${step}`),
        ...message.split(/(?<=\.) (?=[A-Z])/),
      ].join('\n  '),
    ),
    'To repeat one, sweep only its action. To accept one for now, put its first line in `known`.',
  ];
  return Object.assign(new TestFailure(paragraphs.join('\n\n')), result);
}

/** The error for a sweep that couldn't have found anything. */
export function nothingSwept(result: SweepResult): Error {
  const byReason = new Map<string, string[]>();
  for (const { action, reason } of result.skipped)
    byReason.set(reason, [...(byReason.get(reason) ?? []), `"${action}"`]);
  const lines = [...byReason].map(([reason, types]) => {
    const more = types.length > MOST_LISTED ? ` and ${types.length - MOST_LISTED} more` : '';
    return `${types.slice(0, MOST_LISTED).join(', ')}${more}: ${reason}`;
  });
  const paragraphs = [
    "Nothing was swept, so this test can't fail.",
    lines.join('\n') || '`actions` is empty.',
    'The sweep sees the calls of anyService(), fetch and XMLHttpRequest. If the epics import their services, mock those modules with anyService(). If they need a signed-in user, give preloadedState.',
  ];
  return Object.assign(new TestFailure(paragraphs.join('\n\n')), result);
}
