import {
  createRuntime,
  defineModule,
  defineReducer,
  ofType,
  type ErrorReport,
  type Module,
} from 'epic-runtime';
import type { Action } from 'redux';
import { map, type Observable } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';

export const act = <Type extends string>(type: Type) => ({ type });

/** Collects what a stream emits. */
export function collect<Value>(source: Observable<Value>) {
  const values: Value[] = [];
  source.subscribe((value) => values.push(value));
  return values;
}

/** Collects the types of the actions that a stream emits. */
export const collectTypes = (source: Observable<Action>) =>
  collect(source.pipe(map(({ type }) => type)));

/** An epic that answers each `from` with a `to`. */
export const answer = (from: string, to: string) => (action$: Observable<Action>) =>
  action$.pipe(
    ofType(from),
    map(() => act(to)),
  );

/** A module that counts the given action types. */
export const counter = <Name extends string>(name: Name, ...types: string[]) =>
  defineModule({ name, reducer: defineReducer(0).handleAction(types, (count) => count + 1) });

/** A reducer that lists the type of every action but the store's own. */
export const logReducer = (types: readonly string[] = [], { type }: Action) =>
  type.startsWith('@@') ? types : [...types, type];

export const log = defineModule({ name: 'log', reducer: logReducer });

type Options = Pick<
  Parameters<typeof createRuntime>[0],
  'limits' | 'checks' | 'enhancers' | 'devTools'
>;

/** A runtime whose reports are collected. */
export function start<Modules extends Module>(modules: Modules[], options: Options = {}) {
  const reports: ErrorReport[] = [];
  const runtime = createRuntime<Modules>({
    modules,
    dependencies: undefined as never,
    onError: (report) => reports.push(report),
    ...options,
  });
  return { runtime, reports };
}

export const messageOf = (report: ErrorReport | undefined) => (report?.error as Error).message;

export const inVirtualTime: TestScheduler['run'] = (test) =>
  new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(test);

/** Lets pending Promises settle. */
export const settle = () => new Promise((resolve) => setTimeout(resolve));

export function fail(message: string): never {
  throw new Error(message);
}
