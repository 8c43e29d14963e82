/** A failed expectation, or a test that can't be run as written. */
export class TestFailure extends Error {}

/**
 * Notes the line that called `entry`. The function that it returns makes a failure's stack start
 * there, and leaves the stack of any other error alone.
 */
export function stackOfCaller(entry: object): (error: unknown) => Error {
  const site = new Error();
  (Error as { captureStackTrace?: (error: object, above: object) => void }).captureStackTrace?.(
    site,
    entry,
  );

  return (error) => {
    if (error instanceof TestFailure) {
      error.stack = `Error: ${error.message}\n${(site.stack ?? '').replace(/^Error.*\n/, '')}`;
    }
    return error as Error;
  };
}

/** Runs `test`, and makes the stack of its failure start at the line that called `entry`. */
export function blameCaller<Result>(entry: object, test: () => Result): Result {
  const atCallSite = stackOfCaller(entry);
  try {
    return test();
  } catch (error) {
    throw atCallSite(error);
  }
}

/** As `blameCaller`, for an async test. It rejects, and never throws. */
export async function blameCallerLater<Result>(
  entry: object,
  test: () => Promise<Result>,
): Promise<Result> {
  const atCallSite = stackOfCaller(entry);
  try {
    return await test();
  } catch (error) {
    throw atCallSite(error);
  }
}
