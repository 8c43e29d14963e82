import { marbleTest } from '../replay/marble-test.js';
import type { Recording } from '../recording/recording.js';
import { errorText } from '../text/value-text.js';

export interface CopiedTest {
  readonly note: string;
  readonly source?: string;
}

/** Puts the history on the clipboard as a marble test, and says how that went. */
export async function copyTest(recording: Recording): Promise<CopiedTest> {
  let source: string;
  try {
    source = marbleTest(recording);
  } catch (error) {
    return { note: `No test could be written. ${errorText(error)}` };
  }
  try {
    // A page that isn't served over HTTPS has no `clipboard` at all.
    await navigator.clipboard.writeText(source);
    return { note: 'Copied to the clipboard.', source };
  } catch {
    return { note: 'The browser refused the clipboard. Copy the test from here.', source };
  }
}
