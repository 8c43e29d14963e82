// A server of rows in two filtered lists, with a socket. A schedule decides its every step.
import { Observable, type Subscriber } from 'rxjs';

export const LISTS = ['a', 'b'] as const;
export type List = (typeof LISTS)[number];
export const IDS = Array.from({ length: 14 }, (_, id) => id);

/** A change to a row, which may move it to another list or to none. No two have the same title. */
export interface Edit {
  readonly id: number;
  readonly list: List | null;
  readonly title: string;
}

export interface Row extends Edit {
  readonly version: number;
}

/** Rows in the order of their ids. A cursor is the id after which its page begins. */
export interface Page {
  readonly items: readonly Row[];
  readonly next: number | null;
}

export interface Call<Input> {
  readonly input: Input;
  readonly client: Subscriber<never>;
}

export type Read = Call<{ readonly list: List; readonly cursor?: number | undefined }> & {
  page?: Page;
};

export class FakeServer {
  /** Every version of each row, by id. */
  readonly history: Row[][] = IDS.map((id) => [
    { id, list: id % 3 === 2 ? 'b' : 'a', title: `first ${id}`, version: 0 },
  ]);
  readonly reads: Read[] = [];
  readonly writes: Call<Edit>[] = [];
  /** The events on their way, in order. During a gap there is no socket. */
  socket: Row[] | undefined = [];

  constructor(readonly pageSize: number) {}

  call<Input, Result>(calls: Call<Input>[], input: Input): Observable<Result> {
    return new Observable<Result>((client) => {
      const call = { input, client };
      calls.push(call);
      return () => calls.splice(calls.indexOf(call), 1);
    });
  }

  rowsOf(list: List): Row[] {
    return this.history.map((versions) => versions.at(-1)!).filter((row) => row.list === list);
  }

  serve(read: Read): Page {
    const { list, cursor = -1 } = read.input;
    const rest = this.rowsOf(list).filter(({ id }) => id > cursor);
    const items = rest.slice(0, this.pageSize);
    return (read.page ??= { items, next: rest.length > items.length ? items.at(-1)!.id : null });
  }

  resultOf({ id, title }: Edit): Row | undefined {
    return this.history[id]!.find((row) => row.title === title);
  }

  /**
   * The socket echoes the app's own edits too, or else a late event could undo one for good. An edit
   * that comes again changes nothing, and gets its first reply.
   */
  apply(edit: Edit): Row {
    const known = this.resultOf(edit);
    if (known) return known;
    const versions = this.history[edit.id]!;
    const row = { ...edit, version: versions.length };
    versions.push(row);
    this.socket?.push(row);
    return row;
  }
}
