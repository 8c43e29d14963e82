import { TestFailure } from '../test-failure.js';
import { groupByCause } from './causes.js';
import type { Refusals } from './fakes/connection-guard.js';
import { NO_CALL } from './rules/judgement.js';
import type { SweepFinding, SweepResult } from './sweep-types.js';

/** The message lists so many reasons for skips, and so many actions for each. */
const MOST_LISTED = 10;

/** What decides, besides the findings, whether a sweep fails. */
interface Circumstances {
  /** Whether any action made a call or had a fault. */
  readonly hasSwept: boolean;
  readonly refusals: Refusals;
  readonly known: ReadonlySet<string>;
}

/** The error that the sweep rejects with, if it has to. */
export function failureOf(result: SweepResult, facts: Circumstances): Error | undefined {
  const { hasSwept, refusals, known } = facts;
  const fresh = result.findings.filter(({ id }) => !known.has(id));
  if (hasSwept && !fresh.length && !refusals.size) return undefined;

  const skips = aboutSkips(result.skipped);
  const paragraphs = [
    ...aboutRefusals([...refusals.keys()]),
    ...(hasSwept
      ? [...aboutFindings(fresh, fresh.length < result.findings.length), ...skips]
      : aboutNothingSwept(skips)),
  ];
  const [cause] = refusals.values();
  return Object.assign(new TestFailure(paragraphs.join('\n\n'), cause && { cause }), result);
}

function aboutRefusals(addresses: readonly string[]): string[] {
  if (!addresses.length) return [];
  return [
    `The app tried to reach ${addresses.join(', and ')}. The sweep refused before anything was sent.`,
    'It fakes only the global fetch and XMLHttpRequest. Put anyService() in the place of the client that connects, as a dependency or as a mocked module. ' +
      "Under Node, axios needs jsdom or axios.defaults.adapter = 'fetch'.",
  ];
}

function aboutFindings(fresh: readonly SweepFinding[], areSomeKnown: boolean): string[] {
  if (!fresh.length) return [];
  const groups = groupByCause(fresh);
  const faults = counted(fresh.length, areSomeKnown ? 'new fault' : 'fault');
  const causes = groups.length < fresh.length ? `, with ${counted(groups.length, 'cause')}` : '';
  return [
    `The sweep found ${faults}${causes}.`,
    ...groups.map(aboutGroup),
    `To repeat one, sweep only its action. To accept one for now, put its ${causes ? 'id, the line that starts with its rule,' : 'first line'} in \`known\`.`,
  ];
}

function aboutGroup(group: readonly SweepFinding[]): string {
  const { steps = [], message = '' } = group[0] ?? {};
  return [
    group.map(({ id }) => id).join('\n'),
    ...(group.length > 1 ? ['These seem to have one cause. The first goes like this.'] : []),
    ...steps.map((step, at) => `${at + 1}. ${step}`),
    ...message.split(/(?<=\.) (?=[A-Z])/),
  ].join('\n  ');
}

function aboutNothingSwept(skips: readonly string[]): string[] {
  return [
    "Nothing was swept, so this test can't fail.",
    ...(skips.length ? skips : ['`actions` is empty.']),
    'The sweep sees the calls of anyService(), fetch and XMLHttpRequest. If the epics import their services, mock those modules with anyService(). If they need a signed-in user, give preloadedState, or have `store` sign one in.',
  ];
}

/** Most actions of an app make no call, so those are only counted. */
function aboutSkips(skipped: SweepResult['skipped']): string[] {
  const byReason = new Map<string, string[]>();
  for (const { action, reason } of skipped)
    byReason.set(reason, [...(byReason.get(reason) ?? []), `"${action}"`]);

  const [judged, idle]: [string[], string[]] = [[], []];
  for (const [reason, types] of byReason) {
    const make = `${counted(types.length, 'action')} make${types.length === 1 ? 's' : ''}`;
    if (reason.startsWith(NO_CALL)) idle.push(reason.replace('It makes', make));
    else judged.push(`${firstOf(types).join(', ')}: ${reason}`);
  }
  const listed = judged.length ? [['Skipped:', ...firstOf(judged)].join('\n  ')] : [];
  return [...listed, ...firstOf(idle)];
}

function firstOf(items: readonly string[]): readonly string[] {
  if (items.length <= MOST_LISTED) return items;
  return [...items.slice(0, MOST_LISTED), `and ${items.length - MOST_LISTED} more in \`skipped\``];
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
