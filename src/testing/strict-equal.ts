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
    { ...(error as object) },
  ]);
  return strictEqual(left, right);
};

const TESTERS = [
  typeEquality,
  errorEquality,
  iterableEquality,
  sparseArrayEquality,
  arrayBufferEquality,
];

/** Deep equality as in Jest's `toStrictEqual`. The library needs no test runner. */
export function strictEqual(a: unknown, b: unknown): boolean {
  return equals(a, b, TESTERS, true);
}

function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
}
