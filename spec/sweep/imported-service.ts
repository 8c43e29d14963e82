/** A service that an app imports. The specs mock it. */
export function loadNotes(): Promise<string[]> {
  throw new Error('The real service was called.');
}
