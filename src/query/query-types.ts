import type {
  AsyncEpicOptions,
  AsyncFailure,
  DefinedModule,
  MergedTrait,
  Module,
  TraitOf,
  WorkContext,
} from '../index.js';
import type {
  ActionMatcher,
  Fixed,
  MatchedAction,
  NamedSlice,
  Optional,
  ResultOf,
  StateFromSlices,
} from '../inner.js';
import type { AlreadyTyped, Known, NotFromContext, Settled } from '../base/type-tools.js';

/** What a query shows for one input. It narrows on `status`. */
export type QueryEntry<Data = unknown, Failure = unknown> =
  | {
      /** There is no data, and no read. */
      readonly status: 'idle';
      readonly data: undefined;
      readonly error: null;
      readonly isFetching: false;
      readonly isLoadingMore?: undefined;
    }
  | {
      /** There is a read, and no data yet. */
      readonly status: 'pending';
      readonly data: undefined;
      readonly error: null;
      readonly isFetching: true;
      readonly isLoadingMore?: undefined;
    }
  | {
      readonly status: 'success';
      readonly data: Data;
      readonly error: null;
      readonly isFetching: boolean;
      /** In a paged query, from `more` until its rows land, or its read fails or is aborted. */
      readonly isLoadingMore?: true;
    }
  | {
      /** The last read failed. Any data from before it is kept. */
      readonly status: 'failure';
      readonly data: Data | undefined;
      readonly error: Failure;
      readonly isFetching: boolean;
      /** In a paged query, from `more` until its rows land, or its read fails or is aborted. */
      readonly isLoadingMore?: true;
    };

/** A query's slice. Its shape is private: read it with the query's `entry`. */
export interface QuerySlice {
  readonly '~query': number;
}

// These two repeat a request's. Exported, they would break the declarations that an app emits.
type Creator<Given extends unknown[], Created extends { type: string }> = ((
  ...given: Given
) => Created) & { getType?: () => Created['type'] };
type Answer<Type extends string, Value, Input> = {
  type: Type;
  payload: Value;
  meta: { input: Input };
};

type ForInput<Type extends string, Input> = { type: Type; payload: Input };

type InputCreator<Type extends string, Input> = Creator<Optional<Input>, ForInput<Type, Input>>;
type AnyInputCreator<Type extends string, Input> = Creator<
  [input?: Input],
  ForInput<Type, Input | undefined>
>;
type AnswerCreator<Type extends string, Value, Input> = Creator<
  [value: Value, ...Optional<Input>],
  Answer<Type, Value, Input>
>;

type Marked<Type extends string, Input> = {
  type: Type;
  payload: Input;
  meta: { forQuery: string };
};

// Without `remove` and `more`, which came later. A `switch` over these needs no case for them.
type QueryActions<Name extends string, Input, Data, Failure> =
  | ForInput<`${Name}/watch`, Input>
  | ForInput<`${Name}/unwatch`, Input>
  | ForInput<`${Name}/refetch`, Input | undefined>
  | ForInput<`${Name}/request`, Input>
  | ForInput<`${Name}/cancel`, Input | undefined>
  | Answer<`${Name}/put`, Data, Input>
  | Answer<`${Name}/success`, Data, Input>
  | Answer<`${Name}/failure`, Failure, Input>
  | Answer<`${Name}/aborted`, Input, Input>;

/** The argument of `paged`, or else why the work doesn't read a page. */
type IdOf<Data, Cursor> = [Data] extends [{ readonly items: readonly (infer Item)[] }]
  ? 'next' extends keyof Data
    ? [Cursor] extends [never]
      ? 'paged needs work that takes the cursor as its third, optional parameter'
      : NonNullable<Data['next']> extends Cursor
        ? (item: Item) => string | number
        : "paged needs work whose third parameter has the type of its page's next"
    : 'paged needs work that returns { items, next }, and this has no next'
  : 'paged needs work that returns { items, next }';

/** A request from `defineRequest`, which takes `Written`. */
interface WriteOf<Written> extends Module {
  readonly request: (...input: never) => { payload: Written };
  readonly clear: unknown;
}

/**
 * What `defineQuery` returns: a module, its action creators and its selector. After the name come the
 * input, the data, the failure, the dependencies, and the `[name, slice]` of each required module.
 */
export interface DefinedQuery<
  Name extends string,
  Input,
  Data,
  Failure = AsyncFailure,
  Dependencies = unknown,
  RequiredSlices extends NamedSlice = never,
  AddedToDispatch = unknown,
  Cursor = unknown,
> extends DefinedModule<
  Name,
  QuerySlice,
  Dependencies,
  RequiredSlices,
  QueryActions<Name, Input, Data, Failure>,
  AddedToDispatch
> {
  /** Counts one more watcher of an entry, and has it read if it is stale. */
  readonly watch: InputCreator<`${Name}/watch`, Input>;
  /** Counts one watcher less. It aborts nothing. */
  readonly unwatch: InputCreator<`${Name}/unwatch`, Input>;
  /** Makes one entry stale, or with no input all. Those that are watched are read at once. */
  readonly refetch: AnyInputCreator<`${Name}/refetch`, Input>;
  /** Forgets one entry, or with no input all. Those that are watched are read afresh. */
  readonly remove: Creator<[input?: Input], Marked<`${Name}/remove`, Input | undefined>>;
  /** Gives an entry a fresh answer, which beats a read in flight. */
  readonly put: AnswerCreator<`${Name}/put`, Data, Input>;
  /** Starts a read, or joins the one in flight. */
  readonly request: InputCreator<`${Name}/request`, Input>;
  /** The ending of a read that gave data. */
  readonly success: AnswerCreator<`${Name}/success`, Data, Input>;
  /** The ending of a read that threw or timed out. */
  readonly failure: AnswerCreator<`${Name}/failure`, Failure, Input>;
  /** The ending of a read that was cancelled or stopped. */
  readonly aborted: Creator<Optional<Input>, Answer<`${Name}/aborted`, Input, Input>>;
  /** Aborts one entry's read, or with no input all. */
  readonly cancel: AnyInputCreator<`${Name}/cancel`, Input>;

  /** Selects an entry from the state. It is `'idle'` if the query isn't loaded. */
  readonly entry: (state: unknown, ...input: Optional<Input>) => QueryEntry<Data, Failure>;

  /**
   * Returns a query whose entries also go stale on these actions: all, or those that pass `test`.
   *
   * @example
   * article.staleOn(publish.success, ({ meta }, slug) => meta.input.slug === slug);
   */
  staleOn<const Matcher extends ActionMatcher>(
    creatorOrCreators: Matcher | readonly Matcher[],
    test?: (action: MatchedAction<Matcher>, input: Input) => boolean,
  ): this;

  /**
   * Returns a query that shows a write before the server has it, and reads again when it has ended.
   * The write concerns all entries, or those that pass `test`. A failed write's patch is taken back.
   *
   * @example
   * article.changedBy(like, (data) => ({ ...data, liked: true }), (liked, slug) => liked === slug);
   */
  changedBy<Written>(
    write: WriteOf<Written>,
    patch: (data: Data, written: Written, input: Input) => Data,
    test?: (written: Written, input: Input) => boolean,
  ): this;

  /**
   * Returns a query whose data these actions change: in all entries, or those that pass `test`. The
   * patch has to be harmless on data that has it already.
   *
   * @example
   * article.updatedBy(retitled, (data, { payload }) => ({ ...data, title: payload.title }));
   */
  updatedBy<const Matcher extends ActionMatcher>(
    creatorOrCreators: Matcher | readonly Matcher[],
    patch: (data: Data, action: MatchedAction<Matcher>, input: Input) => Data,
    test?: (action: MatchedAction<Matcher>, input: Input) => boolean,
  ): this;

  /**
   * Returns a query whose work reads one page, `{ items, next }`, and whose data is the list so far.
   *
   * @example
   * const feed = defineQuery({ name: 'feed', work: (tag: string, _, cursor?: string) => page(tag, cursor) })
   *   .paged((post) => post.id);
   */
  paged(idOf: IdOf<Data, Cursor>): PagedQuery<this, Name, Input>;
}

/** What `paged` returns. */
type PagedQuery<Query, Name extends string, Input> = Query & {
  /** Reads on until the list has more rows. With no `next` it does nothing. */
  readonly more: Creator<Optional<Input>, Marked<`${Name}/more`, Input>>;
};

/** Any query. */
export interface AnyQuery extends Module {
  readonly watch: (...input: never) => { payload: unknown };
  readonly success: (...given: never) => { payload: unknown };
  readonly failure: (...given: never) => { payload: unknown };
}

export type InputOf<Query extends AnyQuery> = ReturnType<Query['watch']>['payload'];
export type DataOf<Query extends AnyQuery> = ReturnType<Query['success']>['payload'];
export type FailureOf<Query extends AnyQuery> = ReturnType<Query['failure']>['payload'];
export type InputParameter<Query extends AnyQuery> = Optional<InputOf<Query>>;

/** The options of `loadQuery`. */
export interface LoadOptions {
  /** Rejects with what the work threw, and not with the entry's error. Routers steer by that object. */
  readonly rethrow?: boolean;
  /** Resolves as soon as the entry has data, however old. A read that is due goes on. */
  readonly allowStale?: boolean;
}

/** A runtime that has the dependencies of a query. */
export interface RuntimeFor<Query> {
  readonly add: (module: NoInfer<Query>) => unknown;
}

/** The options of `defineQuery`, and of its `withDefaults`. */
export interface QueryOptions<Input, Failure, Required> extends Pick<
  AsyncEpicOptions<Input, unknown, Failure>,
  'retry' | 'timeout' | 'mapError' | 'onFailure'
> {
  /** Modules that are loaded with this one. The work can read their slices. */
  readonly requires?: readonly Required[];
  /** For how many milliseconds an answer is fresh. The default is a minute. */
  readonly staleAfter?: number;
  /** For how many milliseconds an entry is kept with no watcher. The default is five minutes, or a week if it is stored. */
  readonly keepFor?: number;
  /** Reads a watched entry again so many milliseconds after each read, unless the page is hidden. */
  readonly refetchEvery?: number;
}

/** What `withTypes` can fix for all the queries of an app. */
interface QueryTypes {
  readonly dependencies?: unknown;
  /** Slices that the work reads beyond those that it `requires`. */
  readonly state?: unknown;
}

type ContextOf<Name extends string, Input, Dependencies, Required, Types> = WorkContext<
  Dependencies,
  Settled<StateFromSlices<TraitOf<Required, 'slices'>> & Fixed<Types, 'state', unknown>>,
  ForInput<`${Settled<Name>}/request`, Settled<Input>>,
  never
> & { readonly id: string };

/** Work from which `Input` is inferred. Like `AlreadyTyped`, it gives no types to an inline function. */
interface AlsoInfers<Input, Context, Output, Cursor> {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars, @typescript-eslint/no-unnecessary-type-parameters -- see above
  <Unused>(input: Input, context: Context, cursor?: Cursor): Output;
  (input: Input, context: Context, cursor?: Cursor): Output;
}

/** The data that an inline `refetchEvery` gets. Above the work it is advice, which a compile error shows. */
type PolledData<Output> = 0 extends 1 & Output
  ? Output
  : unknown extends Output
    ? { advice: 'Write work above refetchEvery, or annotate its data' }
    : ResultOf<Output>;

/** A `refetchEvery` with annotations. TypeScript checks it once before it has read the work, and again after. */
type AnnotatedInterval<Output, Input> = unknown extends Output
  ? AlreadyTyped<number>
  : GivesNoTypes<[data: ResultOf<Output> | undefined, input: Input], number>;

/** A function that, like `AlreadyTyped`, gives no types to an inline one. */
interface GivesNoTypes<Given extends unknown[], Result> {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars, @typescript-eslint/no-unnecessary-type-parameters -- see above
  <Unused>(...given: Given): Result;
  (...given: Given): Result;
}

/** The type of `defineQuery`, and of what its `withTypes` and `withDefaults` return. */
export interface DefineQuery<
  Types = unknown,
  DefaultFailure = AsyncFailure,
  DefaultRequired extends Module = never,
> {
  <
    Name extends string,
    Output,
    Input = void,
    Required extends Module = DefaultRequired,
    Dependencies = Fixed<Types, 'dependencies', unknown>,
    Failure = DefaultFailure,
    // `Input` again. Typing an `onFailure` settles it, perhaps before `work` has been read.
    SeenInput = unknown,
    Zero extends 0 = 0,
    Cursor = never,
    // `Output` again, which typing a `refetchEvery` settles in the same way.
    SeenOutput = unknown,
  >(
    definition: {
      /** The key of its slice, and the start of its action types. */
      readonly name: Name;
      /** Reads the data for an input, which is JSON data. It returns what a request's work does. */
      readonly work:
        | ((input: Input, context: ContextOf<Name, Input, Dependencies, Required, Types>) => Output)
        | AlsoInfers<
            SeenInput,
            ContextOf<Name, Input, Dependencies, Required, Types>,
            SeenOutput,
            Cursor
          >;
      /** Polls so many milliseconds after each read. A function decides that from the data; `Infinity` stops. */
      readonly refetchEvery?:
        | number
        | ((data: PolledData<Settled<SeenOutput>> | undefined, input: Settled<SeenInput>) => number)
        | AnnotatedInterval<Settled<Output>, Settled<Input>>;
    } & Omit<QueryOptions<SeenInput, Failure, Required>, 'refetchEvery'>,
  ): NotFromContext<
    DefinedQuery<
      Name,
      Input,
      ResultOf<Output>,
      Failure,
      Known<Dependencies> & MergedTrait<Required, 'dependencies'>,
      TraitOf<Required, 'slices'>,
      MergedTrait<Required, 'dispatch'>,
      Cursor
    >,
    Zero
  >;

  /**
   * Fixes the dependencies once, so that no work has to be annotated.
   *
   * @example
   * const apiQuery = defineQuery.withTypes<{ dependencies: { api: Api } }>();
   */
  withTypes<More extends QueryTypes>(): DefineQuery<Types & More, DefaultFailure, DefaultRequired>;

  /**
   * Gives options to every query that is made with the result. Each may override them.
   *
   * @example
   * const apiQuery = defineQuery.withDefaults({ staleAfter: 10_000, mapError });
   */
  withDefaults<Failure = DefaultFailure, Required extends Module = DefaultRequired>(
    defaults: QueryOptions<unknown, Failure, Required>,
  ): DefineQuery<Types, Failure, Required>;
}
