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

/** What a query shows for one input. Checking `status` narrows the types of `data` and `error`. */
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
      /** The entry has data, and its last read didn't fail. */
      readonly status: 'success';
      readonly data: Data;
      readonly error: null;
      readonly isFetching: boolean;
      /**
       * In a paged query, true from `more` until the new rows land or the read fails or is aborted.
       */
      readonly isLoadingMore?: true;
    }
  | {
      /** The last read failed. The entry keeps any data that it had before that read. */
      readonly status: 'failure';
      readonly data: Data | undefined;
      readonly error: Failure;
      readonly isFetching: boolean;
      /**
       * In a paged query, true from `more` until the new rows land or the read fails or is aborted.
       */
      readonly isLoadingMore?: true;
    };

/** A query's slice. Its shape is private: read it with the query's `entry`. */
export interface QuerySlice {
  readonly '~query': number;
}

// `Creator` and `Answer` repeat the types in define-request-types.ts. Sharing them would mean
// exporting them, and an app's declaration files would then have to import a hidden file.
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

// `remove` and `more` are left out, so that an exhaustive `switch` over a query's actions needs no
// case for them.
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

/** The type of `paged`'s argument. If the work doesn't read a page, a message that says why not. */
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
 * What `defineQuery` returns: a module, its action creators and its selector. The type parameters
 * after `Name` are the input, the data, the failure, the dependencies, and the `[name, slice]` of
 * each required module.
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
  /** Adds a watcher to the input's entry. The entry is read if it is stale. */
  readonly watch: InputCreator<`${Name}/watch`, Input>;
  /** Removes a watcher from the input's entry. A read in flight goes on. */
  readonly unwatch: InputCreator<`${Name}/unwatch`, Input>;
  /**
   * Makes the input's entry stale, or every entry if no input is given. Watched entries are read
   * again at once.
   */
  readonly refetch: AnyInputCreator<`${Name}/refetch`, Input>;
  /**
   * Forgets the input's entry, or every entry if no input is given. Watched entries are read
   * afresh.
   */
  readonly remove: Creator<[input?: Input], Marked<`${Name}/remove`, Input | undefined>>;
  /**
   * Puts data into the input's entry as a fresh answer. The answer of a read in flight is dropped.
   */
  readonly put: AnswerCreator<`${Name}/put`, Data, Input>;
  /** Starts a read of the input's entry, or joins the read in flight. */
  readonly request: InputCreator<`${Name}/request`, Input>;
  /** The ending of a read that gave data. */
  readonly success: AnswerCreator<`${Name}/success`, Data, Input>;
  /** The ending of a read that threw or timed out. */
  readonly failure: AnswerCreator<`${Name}/failure`, Failure, Input>;
  /** The ending of a read that was cancelled or stopped. */
  readonly aborted: Creator<Optional<Input>, Answer<`${Name}/aborted`, Input, Input>>;
  /** Aborts the read of the input's entry, or of every entry if no input is given. */
  readonly cancel: AnyInputCreator<`${Name}/cancel`, Input>;

  /** Selects the input's entry from the state. The entry is `'idle'` if the query isn't loaded. */
  readonly entry: (state: unknown, ...input: Optional<Input>) => QueryEntry<Data, Failure>;

  /**
   * Returns a query whose entries also go stale on the given actions. With `test`, only the entries
   * whose input passes the test go stale.
   *
   * @example
   * article.staleOn(publish.success, ({ meta }, slug) => meta.input.slug === slug);
   */
  staleOn<const Matcher extends ActionMatcher>(
    creatorOrCreators: Matcher | readonly Matcher[],
    test?: (action: MatchedAction<Matcher>, input: Input) => boolean,
  ): this;

  /**
   * Returns a query that shows a write optimistically: `patch` changes the data as soon as the
   * write is requested, and the entry is read again when the write has ended. If the write fails,
   * its patch is taken back. With `test`, only the entries whose input passes the test are patched.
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
   * Returns a query whose data `patch` changes on the given actions. With `test`, only the entries
   * whose input passes the test change. An answer may include the change already, so `patch` has to
   * be harmless on such data.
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
   * Returns a query whose work reads one page, `{ items, next }`, and whose data is the list of all
   * pages read so far. `idOf` gives the id of an item, so that no item shows twice.
   *
   * @example
   * const feed = defineQuery({ name: 'feed', work: (tag: string, _, cursor?: string) => page(tag, cursor) })
   *   .paged((post) => post.id);
   */
  paged(idOf: IdOf<Data, Cursor>): PagedQuery<this, Name, Input>;
}

/** What `paged` returns. */
type PagedQuery<Query, Name extends string, Input> = Query & {
  /**
   * Reads further pages until the input's list has more rows. Does nothing if the list has no
   * `next`.
   */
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
  /**
   * Rejects with what the work threw, and not with the entry's error. Use this option with a router
   * that acts on a thrown redirect or response.
   */
  readonly rethrow?: boolean;
  /**
   * Resolves as soon as the entry has data, however old. A stale entry is still read afterwards.
   */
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
  /** Modules that are loaded with the query. The work can read their slices. */
  readonly requires?: readonly Required[];
  /** For how many milliseconds an answer is fresh. The default is a minute. */
  readonly staleAfter?: number;
  /**
   * For how many milliseconds an entry is kept with no watcher. The default is five minutes, or a
   * week if the query is stored.
   */
  readonly keepFor?: number;
  /**
   * Reads a watched entry again this many milliseconds after each read, unless the page is hidden.
   */
  readonly refetchEvery?: number;
}

/** What `withTypes` can fix for all the queries of an app. */
interface QueryTypes {
  readonly dependencies?: unknown;
  /** The slices that the work reads, besides the slices of the modules in `requires`. */
  readonly state?: unknown;
}

type ContextOf<Name extends string, Input, Dependencies, Required, Types> = WorkContext<
  Dependencies,
  Settled<StateFromSlices<TraitOf<Required, 'slices'>> & Fixed<Types, 'state', unknown>>,
  ForInput<`${Settled<Name>}/request`, Settled<Input>>,
  never
> & { readonly id: string };

/**
 * A second signature of the work, from which `Input` is inferred again. Like `AlreadyTyped`, this
 * type gives no parameter types to an inline function.
 */
interface AlsoInfers<Input, Context, Output, Cursor> {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars, @typescript-eslint/no-unnecessary-type-parameters -- see above
  <Unused>(input: Input, context: Context, cursor?: Cursor): Output;
  (input: Input, context: Context, cursor?: Cursor): Output;
}

/**
 * The data that an inline `refetchEvery` gets. If `refetchEvery` is written above `work`, the
 * data's type isn't known yet, so this type is advice for the compile error to show.
 */
type PolledData<Output> = 0 extends 1 & Output
  ? Output
  : unknown extends Output
    ? { advice: 'Write work above refetchEvery, or annotate its data' }
    : ResultOf<Output>;

/**
 * A `refetchEvery` with annotated parameters. TypeScript checks the function twice: before `Output`
 * is inferred from the work, when any annotation has to pass, and again afterwards.
 */
type AnnotatedInterval<Output, Input> = unknown extends Output
  ? AlreadyTyped<number>
  : GivesNoTypes<[data: ResultOf<Output> | undefined, input: Input], number>;

/** A function type that, like `AlreadyTyped`, gives no parameter types to an inline function. */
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
    // A second `Input`, for the options. TypeScript fixes a type parameter when it types an inline
    // `onFailure`, which may be before it has read `work`.
    SeenInput = unknown,
    Zero extends 0 = 0,
    Cursor = never,
    // A second `Output`, which an inline `refetchEvery` may fix too early in the same way.
    SeenOutput = unknown,
  >(
    definition: {
      /** The key of the query's slice in the state, and the prefix of the query's action types. */
      readonly name: Name;
      /**
       * Reads the data for an input, which has to be JSON data. Returns the data, a Promise of the
       * data, or an Observable whose last value is the data.
       */
      readonly work:
        | ((input: Input, context: ContextOf<Name, Input, Dependencies, Required, Types>) => Output)
        | AlsoInfers<
            SeenInput,
            ContextOf<Name, Input, Dependencies, Required, Types>,
            SeenOutput,
            Cursor
          >;
      /**
       * Reads a watched entry again this many milliseconds after each read, unless the page is
       * hidden. A function computes the interval from the entry's data. `Infinity` stops the
       * polling.
       */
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
   * Returns a `defineQuery` that knows the types of the dependencies and the state, so that no work
   * has to annotate its context.
   *
   * @example
   * const apiQuery = defineQuery.withTypes<{ dependencies: { api: Api } }>();
   */
  withTypes<More extends QueryTypes>(): DefineQuery<Types & More, DefaultFailure, DefaultRequired>;

  /**
   * Returns a `defineQuery` that gives these options to each query. A query may override them.
   *
   * @example
   * const apiQuery = defineQuery.withDefaults({ staleAfter: 10_000, mapError });
   */
  withDefaults<Failure = DefaultFailure, Required extends Module = DefaultRequired>(
    defaults: QueryOptions<unknown, Failure, Required>,
  ): DefineQuery<Types, Failure, Required>;
}
