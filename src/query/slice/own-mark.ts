/**
 * A base class whose constructor returns its argument, so a subclass's private fields go on that
 * argument.
 */
const OnGivenObject = function (given: object): object {
  return given;
} as unknown as new (given: object) => object;

/**
 * Marks a slice that the query made itself. The mark is a private field, so JSON and copies lose
 * it. A symbol key won't do, because React's Server Components refuse an object that has one. Nor
 * will a `WeakSet` of slices, whose table grows to 600 kB over 100,000 inputs and stays so.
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
