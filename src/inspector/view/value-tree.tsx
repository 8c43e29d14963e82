/** @jsxImportSource preact */
import type { ComponentChildren, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { partsOf, summaryOf, type Parts } from '../text/value-parts.js';

/** More parts than this are grouped in ranges, so that one click never draws more. */
const MOST_DRAWN = 100;

interface Props {
  readonly name?: string;
  readonly value: unknown;
  /** The values that hold this one. */
  readonly above?: readonly unknown[];
  readonly startsOpen?: boolean;
}

/** A value in one line, which opens to show its parts. */
export function ValueTree({ name, value, above = [], startsOpen = false }: Props): VNode {
  const parts = useMemo(() => partsOf(value), [value]);
  const summary = useMemo(() => summaryOf(value, parts), [value, parts]);
  const isCircular = above.includes(value);
  const label = (
    <>
      {name && <b>{name}: </b>}
      {isCircular ? '[circular]' : summary}
    </>
  );
  if (!parts.count || isCircular) return <div class="value leaf">{label}</div>;

  return (
    <Disclosure label={label} startsOpen={startsOpen}>
      <PartList parts={parts} from={0} to={parts.count} above={[...above, value]} />
    </Disclosure>
  );
}

interface DisclosureProps {
  readonly label: ComponentChildren;
  readonly startsOpen?: boolean;
  readonly children: ComponentChildren;
}

/** A button that shows and hides its children. Hidden children aren't drawn. */
export function Disclosure({ label, startsOpen = false, children }: DisclosureProps): VNode {
  const [open, setOpen] = useState(startsOpen);
  return (
    <div class="value">
      <button aria-expanded={open} onClick={() => setOpen(!open)}>
        {label}
      </button>
      {open && <div class="parts">{children}</div>}
    </div>
  );
}

interface PartListProps {
  readonly parts: Parts;
  readonly from: number;
  readonly to: number;
  readonly above: readonly unknown[];
}

function PartList({ parts, from, to, above }: PartListProps): VNode {
  let step = 1;
  while (to - from > step * MOST_DRAWN) step *= MOST_DRAWN;

  function draw(start: number): VNode {
    if (step > 1) {
      const end = Math.min(to, start + step);
      return (
        <Disclosure key={start} label={`${start} … ${end - 1}`}>
          <PartList parts={parts} from={start} to={end} above={above} />
        </Disclosure>
      );
    }
    const [name, value] = parts.at(start);
    return typeof above.at(-1) === 'string' ? (
      <span key={start} class="stretch">
        {value as string}
      </span>
    ) : (
      <ValueTree key={name} name={name} value={value} above={above} />
    );
  }

  const length = Math.ceil((to - from) / step);
  return <>{Array.from({ length }, (_, index) => draw(from + index * step))}</>;
}
