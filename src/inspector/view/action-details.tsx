/** @jsxImportSource preact */
import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Chain } from '../recording/chain.js';
import type { Entry } from '../recording/entry.js';
import type { Recording } from '../recording/recording.js';
import { fieldOf, nameText } from '../text/value-text.js';
import { counted, elapsedText, outcomeText, sourceText, untakenText } from '../text/wording.js';
import { Disclosure, ValueTree } from './value-tree.js';

/** How many links are listed on each side of the selection. Picking one moves the list along. */
const LINKS_AROUND = 25;
const DEEPEST_INDENT = 10;

interface Props {
  readonly recording: Recording;
  readonly entry: Entry;
  readonly chain: Chain;
  readonly onSelect: (entry: Entry) => void;
}

export function ActionDetails(props: Props): VNode {
  const { recording, entry, chain } = props;
  const { flights, now } = recording;
  const action = entry.trace?.action;
  const fields = useMemo(() => action && fieldsOf(action), [action]);
  const started = [...flights.ended, ...flights.running].filter(({ from }) => from === entry.id);

  return (
    <section class="details" aria-label="Selected action">
      <header>
        <h3>{entry.label}</h3>
        <BurstStepper {...props} />
      </header>
      {entry.untaken && <p class="notice">{untakenText(entry)}</p>}
      {entry.failures.map(({ summary, error }, index) => (
        <p key={index} class="notice failure">
          <strong>{error}</strong> {summary}
        </p>
      ))}
      {!action && (entry.changes.length > 0 || entry.partlyCompared) && (
        <ChangeList entry={entry} />
      )}
      {fields && (
        <dl>
          <Fact name="From">{sourceText(entry)}</Fact>
          {started.slice(0, 5).map((flight) => (
            <Fact key={flight.key} name="Request">
              <span class={flight.outcome}>{outcomeText(flight)}</span> {elapsedText(flight, now)}
              {flight.reason && <p class="muted">{flight.reason}</p>}
            </Fact>
          ))}
          {(chain.links.length > 1 || chain.cutOff) && (
            <Fact name="Chain">
              <ChainList {...props} />
            </Fact>
          )}
          <Fact name="State">
            <ChangeList entry={entry} />
          </Fact>
          {fields.map(([name, value]) => (
            <Fact key={name} name={name}>
              <ValueTree value={value} startsOpen={typeof value === 'object'} />
            </Fact>
          ))}
        </dl>
      )}
    </section>
  );
}

function Fact({ name, children }: { name: string; children: ComponentChildren }): VNode {
  return (
    <>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </>
  );
}

/** The payload, the meta and whatever else an action carries. */
function fieldsOf(action: object): (readonly [name: string, value: unknown])[] {
  try {
    return Object.keys(action)
      .filter((key) => key !== 'type' && !key.startsWith('@@'))
      .slice(0, 10)
      .map((key) => [nameText(key), fieldOf(action, key)]);
  } catch {
    return [['action', action]];
  }
}

function BurstStepper({ recording, entry, onSelect }: Props): VNode | null {
  const marble = recording.history.marbleOf(entry.id);
  if (!marble || marble.count === 1) return null;
  const { entries, count } = marble;
  const at = entries.indexOf(entry);
  const step = (name: string, target: Entry | undefined): VNode => (
    // Not `disabled`, which would drop the keyboard's focus at either end.
    <button aria-disabled={!target} onClick={() => target && onSelect(target)}>
      {name}
    </button>
  );

  return (
    <>
      <span class="muted">
        {at + 1} of {entries.length}
        {entries.length < count && ` kept, of ${count}`}
      </span>
      {step('Previous', entries[at - 1])}
      {step('Next', entries[at + 1])}
    </>
  );
}

function ChainList({ entry, chain: { links, cutOff }, onSelect }: Props): VNode {
  const at = links.findIndex((link) => link.entry === entry);
  const before = Math.max(0, at - LINKS_AROUND);
  const listed = links.slice(before, at + LINKS_AROUND + 1);
  const after = links.length - before - listed.length;

  return (
    <ol class="chain" aria-label="Causes and consequences">
      {before > 0 && <li class="muted">{counted(before, 'earlier cause')}</li>}
      {cutOff && !before && <li class="muted">An action that isn't in the history</li>}
      {listed.map((link) => (
        <li
          key={link.entry.id}
          style={{ paddingLeft: `${Math.min(link.depth - before, DEEPEST_INDENT) * 12}px` }}
        >
          <button
            class="link"
            aria-current={link.entry === entry}
            onClick={() => onSelect(link.entry)}
          >
            {link.entry.label}
            {link.count > 1 && ` ×${link.count}`}
          </button>
          {link.entry.failures.length > 0 && <span class="failure"> failure</span>}
        </li>
      ))}
      {after > 0 && <li class="muted">{counted(after, 'more consequence')}</li>}
    </ol>
  );
}

function ChangeList({ entry }: { entry: Entry }): VNode {
  const { changes, values, partlyCompared, effect } = entry;
  const inSeveral = changes.some(({ store }) => store !== changes[0]?.store);
  return (
    <>
      {!changes.length &&
        !partlyCompared &&
        (effect ? 'unchanged: this is an effect' : 'unchanged')}
      {changes.map(({ store, path, before, after }, index) => {
        const label = (
          <span class="change">
            {inSeveral ? `${nameText(store)}: ${path}` : path} <del>{before}</del> →{' '}
            <ins>{after}</ins>
          </span>
        );
        const [old, next] = values[index] ?? [];
        return values[index] && (before + after).includes('…') ? (
          <Disclosure key={`${entry.id} ${index}`} label={label}>
            {old !== undefined && <ValueTree name="before" value={old} />}
            {next !== undefined && <ValueTree name="after" value={next} />}
          </Disclosure>
        ) : (
          <p key={index}>{label}</p>
        );
      })}
      {partlyCompared && <p class="muted">The change is too large to list in full.</p>}
    </>
  );
}
