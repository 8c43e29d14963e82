import {
  arrayBufferEquality,
  equals,
  iterableEquality,
  sparseArrayEquality,
  typeEquality,
  type Tester,
} from '@jest/expect-utils';

/** Jest compares errors by message alone. Their name, cause and own fields count here too. */
const errorEquality: Tester = (a: unknown, b: unknown) => {
  if (!isError(a) || !isError(b)) return undefined;
  const [left, right] = [a, b].map((error) => [
    error.name,
    error.message,
    error.cause,
    (error as Partial<AggregateError>).errors as unknown,
    { ...(error as object) },
  ]);
  return strictEqual(left, right);
};

/** Jest compares what is inside a Map or a Set loosely, and may match one item twice. */
const collectionEquality: Tester = (a: unknown, b: unknown) => {
  if (!isCollection(a) || !isCollection(b)) return undefined;
  const unmatched: unknown[] = [...b];
  return (
    a.size === b.size &&
    [...a].every((item) => {
      const index = unmatched.findIndex((other) => strictEqual(item, other));
      return index >= 0 && unmatched.splice(index, 1);
    })
  );
};

const TESTERS = [
  typeEquality,
  errorEquality,
  collectionEquality,
  iterableEquality,
  sparseArrayEquality,
  arrayBufferEquality,
];

/** Deep equality as in Jest's `toStrictEqual`. The library needs no test runner. */
export function strictEqual(a: unknown, b: unknown): boolean {
  return equals(a, b, TESTERS, true);
}

function isCollection(value: unknown): value is Set<unknown> | Map<unknown, unknown> {
  return /^\[object (Map|Set)\]$/.test(Object.prototype.toString.call(value));
}

function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
}
