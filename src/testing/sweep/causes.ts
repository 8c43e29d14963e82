import { isSlip } from './episode.js';
import { errorText } from './fakes/labels.js';
import type { SweepFinding } from './sweep-types.js';

/** The findings in groups, each of which one change is likely to mend. */
export function groupByCause(findings: readonly SweepFinding[]): SweepFinding[][] {
  const groups = new Map<string, SweepFinding[]>();
  for (const finding of findings) {
    const cause = `${finding.rule} ${causeOf(finding)}`;
    groups.set(cause, [...(groups.get(cause) ?? []), finding]);
  }
  return [...groups.values()];
}

function causeOf({ id, rule, message, call, path, error }: SweepFinding): string {
  // The same value is left on, and the same advice applies.
  if (rule === 'stuck') return `${String(path)} ${message.replace(/^.*? clears it\./, '')}`;
  if (rule === 'crash')
    return `${errorText(error)} ${(isSlip(error) ? lineOf(error) : undefined) ?? call?.name ?? id}`;
  return call?.name ?? message;
}

/** The line that threw, if it is the app's. One in a library may be reached from many places. */
function lineOf(error: unknown): string | undefined {
  const { stack } = Object(error) as { stack?: unknown };
  const line = String(stack)
    .split('\n')
    .find((each) => /:\d+:\d+\)?$/.test(each));
  return line && !/node_modules|[\\/]testing[\\/]sweep[\\/]/.test(line) ? line : undefined;
}
