/** One value that an action changed. `undefined` stands for a value that isn't there. */
export interface Change {
  readonly path: string;
  readonly before: unknown;
  readonly after: unknown;
}

function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The fields that differ, at any depth of objects. A list counts as one value. */
export function stateChanges(path: string, before: unknown, after: unknown): Change[] {
  if (Object.is(before, after)) return [];
  if (!isRecord(before) || !isRecord(after)) return [{ path, before, after }];
  return Object.keys({ ...before, ...after }).flatMap((key) =>
    stateChanges(`${path}.${key}`, before[key], after[key]),
  );
}
