/** A class that extends this one puts its private fields on the object that it is given. */
const OnGivenObject = function (given: object): object {
  return given;
} as unknown as new (given: object) => object;

/**
 * Marks a slice that was made here, with a private field, which JSON and copies lose. React's
 * Server Components refuse an object with a symbol key, and a `WeakSet` of all the slices kept a
 * table that had grown to 600 kB after 100,000 inputs.
 */
export class OwnMark extends OnGivenObject {
  readonly #isOwn = true;

  static put<Slice extends object>(slice: Slice): Slice {
    new OwnMark(slice);
    return slice;
  }

  static isOn(value: object): boolean {
    return #isOwn in value;
  }
}
