/**
 * An immutable table that is plain JSON. It is a list while it is small, and splits by the hash of
 * the keys as it grows. A change copies one short path, where an object would be copied whole, and
 * two versions share the rest, which makes them quick to compare.
 */
export type HashTree<Item> = readonly Item[] | { readonly branches: readonly HashTree<Item>[] };

interface Keyed {
  readonly key: string;
}

const BITS = 4;
const WIDTH = 16;

export function findItem<Item extends Keyed>(tree: HashTree<Item>, key: string): Item | undefined {
  for (let hash = hashOf(key); 'branches' in tree; hash >>>= BITS) {
    tree = tree.branches[hash % WIDTH] as HashTree<Item>;
  }
  return tree[indexIn(tree, key)];
}

/** The tree in which `key` has `item`, or has nothing. */
export function withItem<Item extends Keyed>(
  tree: HashTree<Item>,
  key: string,
  item: Item | undefined,
  hash = hashOf(key),
  shift = 0,
): HashTree<Item> {
  if ('branches' in tree) {
    const branches = tree.branches.slice();
    const index = (hash >>> shift) % WIDTH;
    branches[index] = withItem(branches[index] as HashTree<Item>, key, item, hash, shift + BITS);
    const isEmpty = !item && branches.every((each) => !('branches' in each || each.length));
    return isEmpty ? [] : { branches };
  }
  const items = tree.slice();
  items.splice(indexIn(tree, key), 1);
  if (item) items.push(item);
  if (items.length <= WIDTH || shift >= 32) return items;

  const branches = Array.from({ length: WIDTH }, (): Item[] => []);
  for (const each of items) branches[(hashOf(each.key) >>> shift) % WIDTH]?.push(each);
  return { branches };
}

export function itemsOf<Item>(tree: HashTree<Item>): readonly Item[] {
  return 'branches' in tree ? tree.branches.flatMap(itemsOf) : tree;
}

/** The tree with `change` made to each item. It shares the lists in which nothing has changed. */
export function mapItems<Item>(tree: HashTree<Item>, change: (item: Item) => Item): HashTree<Item> {
  if (!('branches' in tree)) return mapList(tree, change);
  const branches = mapList(tree.branches, (branch) => mapItems(branch, change));
  return branches === tree.branches ? tree : { branches };
}

function mapList<Item>(list: readonly Item[], change: (item: Item) => Item): readonly Item[] {
  let copy: Item[] | undefined;
  for (let at = 0; at < list.length; at++) {
    const item = change(list[at] as Item);
    if (item !== list[at]) (copy ??= list.slice())[at] = item;
  }
  return copy ?? list;
}

/** Calls `visit` with the key of each item that was added, replaced or removed. */
export function forEachChange<Item extends Keyed>(
  old: HashTree<Item>,
  tree: HashTree<Item>,
  visit: (key: string) => void,
): void {
  if (old === tree) return;
  if ('branches' in old && 'branches' in tree) {
    const before = old.branches;
    const after = tree.branches;
    for (let at = 0; at < WIDTH; at++) {
      if (before[at] !== after[at])
        forEachChange(before[at] as HashTree<Item>, after[at] as HashTree<Item>, visit);
    }
    return;
  }
  // At least one of the two trees is a short list, so comparing them item by item is cheap.
  const before = itemsOf(old);
  const after = itemsOf(tree);
  let kept = 0;
  after.forEach((item) => {
    const known = before[indexIn(before, item.key)];
    if (known) kept++;
    if (known !== item) visit(item.key);
  });
  if (kept === before.length) return;
  for (const { key } of before) if (!after[indexIn(after, key)]) visit(key);
}

/** The index of the item with this key, or the list's length if there is no such item. */
function indexIn(list: readonly Keyed[], key: string): number {
  let at = 0;
  while (at < list.length && (list[at] as Keyed).key !== key) at++;
  return at;
}

/**
 * FNV-1a. The tree uses the low bits first, and those mix worst, so the high bits are folded in.
 */
function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return (hash ^ (hash >>> 16)) >>> 0;
}
