/** What the server and the page say to each other. */

export interface PackageSummary {
  readonly name: string;
  readonly version: string;
  readonly description: string;
}

export interface SearchResult {
  readonly total: number;
  /** The best matches, which may be fewer than `total`. */
  readonly hits: readonly PackageSummary[];
}

export interface PackageDetail extends PackageSummary {
  readonly license: string;
  readonly bytes: number;
  readonly dependencies: readonly { readonly name: string; readonly installed: boolean }[];
  readonly dependents: readonly string[];
  /** What the user has noted about it, or `''`. */
  readonly note: string;
}

export interface Note {
  readonly name: string;
  readonly text: string;
}

export const LONGEST_NOTE = 200;

/** One event of a scan. */
export interface Measured {
  readonly name: string;
  readonly bytes: number;
  readonly done: number;
  readonly total: number;
}

/** How the server is asked to misbehave, for this request alone. */
export interface Faults {
  readonly slow: boolean;
  readonly failing: boolean;
  /** No call reaches it. */
  readonly offline?: boolean;
}
