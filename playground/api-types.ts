/** What the server and the page say to each other. */

export interface PackageSummary {
  readonly name: string;
  readonly version: string;
  readonly description: string;
}

/** One page of a search. */
export interface SearchPage {
  readonly items: readonly PackageSummary[];
  /** The cursor of the next page, which is this page's last name. */
  readonly next: string | null;
  readonly total: number;
}

export interface PackageDetail extends PackageSummary {
  readonly license: string;
  readonly bytes: number;
  readonly dependencies: readonly { readonly name: string; readonly installed: boolean }[];
  readonly dependents: readonly string[];
}

export interface Note {
  readonly id: string;
  /** The package that it is about. */
  readonly name: string;
  readonly text: string;
}

export const LONGEST_NOTE = 200;

/** What the page sends over the socket. Each package's notes are a room. */
export interface Interest {
  readonly rooms: readonly string[];
  /** Whether the server is to add notes to those rooms by itself. */
  readonly chatty: boolean;
}

/** What the server sends over the socket. */
export type Frame =
  | { readonly type: 'joined'; readonly room: string }
  | { readonly type: 'saved' | 'deleted'; readonly note: Note };

/** One event of a scan. */
export interface Measured {
  readonly name: string;
  readonly bytes: number;
  readonly done: number;
  readonly total: number;
}

/** How the server is asked to misbehave. */
export interface Faults {
  readonly slow: boolean;
  readonly failing: boolean;
  /** No call reaches it. */
  readonly offline: boolean;
  readonly chatty: boolean;
}
