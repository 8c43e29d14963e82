interface Cell<Item> {
  readonly item: Item;
  next: Cell<Item> | undefined;
}

/** A first-in, first-out queue. Linked, because `Array.shift` is linear on long arrays. */
export class Fifo<Item> {
  size = 0;
  #first: Cell<Item> | undefined;
  #last: Cell<Item> | undefined;

  /** The item that `shift` would give. */
  get first(): Item | undefined {
    return this.#first?.item;
  }

  push(item: Item): void {
    const cell = { item, next: undefined };
    if (this.#last) this.#last.next = cell;
    else this.#first = cell;
    this.#last = cell;
    this.size++;
  }

  shift(): Item | undefined {
    const cell = this.#first;
    if (!cell) return undefined;
    this.#first = cell.next;
    if (!--this.size) this.#last = undefined;
    return cell.item;
  }

  /** Takes out the items that match, and returns them. The others keep their order. */
  extract(matches: (item: Item) => boolean): Item[] {
    const extracted: Item[] = [];
    for (let left = this.size; left > 0; left--) {
      const item = this.shift() as Item;
      (matches(item) ? extracted : this).push(item);
    }
    return extracted;
  }
}
