import { OBSERVABLE } from '../../observable-key.js';
import { LABEL, labelOf } from './labels.js';

/**
 * What the fields of a placeholder are. No one kind suits every app: a callback has to be
 * `'callable'`, the body of an `ajax` call an `'object'`, and a search term `'text'`.
 */
export type FieldKind = 'callable' | 'object' | 'text';

/** How one placeholder, and all that is read from it, behaves. */
export interface PlaceholderPlan {
  readonly label: string;
  readonly fields: FieldKind;
  /** What it is in a sum or a comparison. */
  readonly number?: number;
  /** Whether it is itself a function. */
  readonly isCallable?: boolean;
  /** Whether it stands for a successful answer, which has a status of 200 and no error. */
  readonly isSuccess?: boolean;
}

/** With one of these, a library would take a placeholder for a Promise, a stream or a scheduler. */
const ABSENT = new Set(['then', 'subscribe', 'schedule', 'lift', 'pipe', OBSERVABLE]);
const MARKER = /^(@@|__|\$\$|_is[A-Z]|RTK_|asymmetricMatch$|nodeType$)/;
const ERROR_FIELD = /^(err|errors?|error_?(message|msg|code)|(is|has)Errors?)$/i;
const FUNCTION_NAME =
  /^((on|handle|get|set|to)[A-Z]|(resolve|reject|done|next|cb|call|apply|navigate)$)|[cC]allback$/;
/** Methods of lists and strings that are more often the names of data. */
const ALSO_DATA = new Set(['values', 'keys', 'entries', 'search', 'link', 'filter', 'sort']);
/** An app's loop that asks a placeholder whether to go on would never end. */
const MOST_READS = 200_000;

type Method = (...parameters: unknown[]) => unknown;

/** Makes the placeholders of one run, and notes what the app does with them. */
export class Placeholders {
  /** The labels of the fields that were read, and that nothing was read from in turn. */
  readonly leaves = new Set<string>();
  /** By label: the reads since `forgetUnused` that led to no visible use, as a comparison doesn't. */
  readonly #unused = new Map<string, number>();
  readonly #opened = new Set<string>();
  /** Those that `JSON.stringify` has had, by the text that it made of each. */
  readonly #written = new Map<string, unknown>();
  #reads = 0;
  #isReducing = false;

  /** The fields in `blank` are left out, as on the last page of a list. */
  constructor(private readonly blank: ReadonlySet<string> = new Set()) {}

  /** Whether the app has read from a placeholder at all. */
  get wasRead(): boolean {
    return this.#reads > 0;
  }

  get hasUnused(): boolean {
    return [...this.#unused.values()].some((reads) => reads > 0);
  }

  forgetUnused(): void {
    this.#unused.clear();
  }

  noteUse(label: string): void {
    this.#unused.set(label, Math.max(0, (this.#unused.get(label) ?? 0) - 1));
  }

  writtenAs(json: string): unknown {
    return this.#written.get(json);
  }

  make(plan: PlaceholderPlan): unknown {
    return this.#make(plan, [], plan.isCallable);
  }

  /** Gives an object each field that it lacks, but for the `absent` ones. */
  withEveryField<Target extends object>(
    target: Target,
    plan: PlaceholderPlan,
    absent: readonly string[] = [],
  ): Target {
    const fallback = this.make(plan) as Record<string, unknown>;
    return new Proxy(target, {
      get: (_, key) =>
        key in target || typeof key === 'symbol' || ['toJSON', 'length', ...absent].includes(key)
          ? Reflect.get(target, key)
          : fallback[key],
    });
  }

  /** The same action, on which a read of a made-up field is noted. */
  watch<Target extends object>(action: Target): Target {
    return new Proxy(action, {
      get: (_, key) => {
        const value: unknown = Reflect.get(action, key);
        const label = labelOf(value) ?? (key === 'payload' ? 'payload' : undefined);
        if (label !== undefined) this.#noteRead(label);
        return value;
      },
    });
  }

  /** Runs the reducers. What they read and only store isn't counted as unused. */
  reducing<Result>(reduce: () => Result): Result {
    this.#isReducing = true;
    try {
      return reduce();
    } finally {
      this.stopReducing();
    }
  }

  /** The epics may be told of an action before `reducing` has returned. */
  stopReducing(): void {
    this.#isReducing = false;
  }

  #noteRead(label: string): void {
    if (++this.#reads > MOST_READS) throw new RangeError('A placeholder was read without end.');
    if (this.#opened.has(label)) return;
    this.leaves.add(label);
    if (!this.#isReducing) this.#unused.set(label, (this.#unused.get(label) ?? 0) + 1);
  }

  #make(plan: PlaceholderPlan, path: readonly string[], call?: Method | boolean): unknown {
    const label = [plan.label, ...path].join('_');
    const children = new Map<string, unknown>();
    let items: unknown[] | undefined;

    const open = (): void => {
      this.#opened.add(label);
      this.leaves.delete(label);
      this.#unused.delete(label);
    };
    const child = (key: string): unknown => {
      // A tree or a chain has to end somewhere.
      const isTooDeep = path.filter((step) => step === key).length >= 2;
      if (isTooDeep || this.blank.has(`${label}_${key}`)) return undefined;
      if (!children.has(key)) children.set(key, this.#field(plan, [...path, key], methodOf(key)));
      this.#noteRead(`${label}_${key}`);
      return children.get(key);
    };
    const list = (): unknown[] => (items ??= [child('0')].filter((item) => item !== undefined));
    const primitive = (hint?: string): string | number => {
      this.noteUse(label);
      return hint === 'number' ? (plan.number ?? 1) : label;
    };

    /** What a field does when it is called, if a list, a string or a Response has such a method. */
    const methodOf = (key: string): Method | undefined => {
      if (plan.fields !== 'callable' && ALSO_DATA.has(key)) return undefined;
      if (key === 'json' && plan.isSuccess) return () => Promise.resolve(child('body'));
      const owner = [[], label, 1].find(
        (each) => typeof Reflect.get(Object(each), key) === 'function',
      );
      if (owner === undefined) return undefined;
      const method = Reflect.get(Object(owner), key) as Method;
      return (...parameters) => method.apply(Array.isArray(owner) ? list() : owner, parameters);
    };

    const target = newTarget(Boolean(call), plan.fields);
    return new Proxy(target, {
      get: (_, key, self) => {
        if (key === LABEL) return label;
        if (key === 'toJSON') this.#written.set(JSON.stringify(label), self);
        if (key === Symbol.toPrimitive || key === 'toJSON') return primitive;
        if (key === 'toString' || key === 'valueOf') return () => primitive();
        if (key === Symbol.iterator) return (open(), () => list()[Symbol.iterator]());
        if (typeof key === 'symbol') return undefined;
        if (ERROR_FIELD.test(key)) this.leaves.add(`${label}_${key}`);
        if (isAbsent(key, plan)) return undefined;
        if (key in Object.prototype) return Reflect.get(target, key) as unknown;
        open();
        if (Object.hasOwn(target, key) && Reflect.get(target, key) !== children.get(key))
          return Reflect.get(target, key) as unknown;
        if (key === 'length') return list().length;
        if (plan.isSuccess && !path.length && /^status(Code)?$/.test(key)) return 200;

        const value = child(key);
        // So that a spread keeps it.
        if (!methodOf(key)) Reflect.set(target, key, value);
        return value;
      },
      has: (_, key) => key in target || (typeof key === 'string' && !isAbsent(key, plan)),
      apply: (_, __, parameters: unknown[]) => {
        open();
        return typeof call === 'function' ? call(...parameters) : child('result');
      },
    });
  }

  #field(plan: PlaceholderPlan, path: readonly string[], method: Method | undefined): unknown {
    const isCallable = plan.fields === 'callable' || FUNCTION_NAME.test(path.at(-1) ?? '');
    if (plan.fields === 'text' && !isCallable && !method) return [plan.label, ...path].join('_');
    return this.#make(plan, path, method ?? isCallable);
  }
}

function isAbsent(key: string, { isSuccess = false }: PlaceholderPlan): boolean {
  return ABSENT.has(key) || MARKER.test(key) || (isSuccess && ERROR_FIELD.test(key));
}

/** Immer leaves an instance of a class alone. Its draft of a plain object would lack the fields. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- only its prototype is needed
class Placeholder {}

function newTarget(isCallable: boolean, fields: FieldKind): object {
  if (!isCallable) return fields === 'callable' ? new Placeholder() : {};
  const target = (): void => undefined;
  for (const key of ['name', 'length']) Reflect.deleteProperty(target, key);
  return Object.setPrototypeOf(target, Placeholder.prototype) as object;
}
