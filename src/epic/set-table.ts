/** Adds to a table of sets. */
export function addTo<Key, Item>(table: Map<Key, Set<Item>>, key: Key, item: Item): void {
  table.set(key, (table.get(key) ?? new Set<Item>()).add(item));
}

/** Removes from a table of sets, and frees the key with its last item. */
export function removeFrom<Key, Item>(table: Map<Key, Set<Item>>, key: Key, item: Item): void {
  const items = table.get(key);
  if (items?.delete(item) && !items.size) table.delete(key);
}
