/** @jsxImportSource preact */
import type { VNode } from 'preact';

interface Props<Item> {
  readonly label: string;
  readonly headings: readonly string[];
  readonly items: readonly Item[];
  /** How many of the items are drawn. */
  readonly most: number;
  readonly children: (item: Item, index: number) => VNode;
}

/** A table of the first items of a list, whose caption says how many are left out. */
export function ListTable<Item>({ label, headings, items, most, children }: Props<Item>): VNode {
  return (
    <table aria-label={label}>
      <thead>
        <tr>
          {headings.map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>{items.slice(0, most).map(children)}</tbody>
      {items.length > most && (
        <caption>{items.length - most} more. Use the filter to find one.</caption>
      )}
    </table>
  );
}
