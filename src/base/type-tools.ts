/** The same object type, shown by editors as one plain object. */
export type Flatten<T> = T extends unknown ? { [Key in keyof T]: T[Key] } : never;

/** As `NoInfer`, which would stay in the types that users see. */
export type Settled<T> = [T][T extends unknown ? 0 : never];

/**
 * A return type from which nothing is inferred, wherever the call stands. `Zero` is a type parameter
 * that is left at its default of 0. `NoInfer` would stay in what users see, and `Settled` holds back
 * only a bare type parameter.
 */
export type NotFromContext<T, Zero extends 0> = [T][Zero];

/** The intersection of the parameter types of a union of functions. */
export type AllParameters<Functions> = [Functions] extends [(value: infer Value) => void]
  ? Value
  : unknown;

/** `unknown` in place of `any` and `never`, so that neither swallows an intersection. */
export type Known<T> = 0 extends 1 & T ? unknown : [T] extends [never] ? unknown : T;

/**
 * Any function that returns `Result`, whatever its first two parameters are typed as. TypeScript takes no
 * parameter types from overloads that differ in their type parameters. So, in a union with an
 * ordinary function type, that one types inline functions and this one admits annotated ones.
 */
export interface AlreadyTyped<Result, Third = never> {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars, @typescript-eslint/no-unnecessary-type-parameters -- see above
  <Unused>(first: never, second: never, third: Third): Result;
  (first: never, second: never, third: Third): Result;
}

/**
 * Parameters that a call can't do without. Where they are missing, TypeScript shows `Why`, and not
 * merely "Expected 3 arguments".
 */
export type Demanded<Why extends string, Rest extends unknown[]> = Rest extends unknown
  ? [Why, never, never] | Rest
  : never;
