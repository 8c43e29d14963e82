// TypeScript types an object's functions from the top down. An option such as `key` that is written
// above `work` is typed before the work's annotation has been read, so the option's input is the
// default, `void`. The types here keep `void` from becoming the request's input, and make the one
// compile error give advice.

/* eslint-disable @typescript-eslint/no-invalid-void-type -- `void` is the default input */

/** `Then` if `Input` is exactly `void`, and otherwise `Else`. */
type IfVoid<Input, Then, Else> = [Input, void] extends [void, Input] ? Then : Else;

/**
 * Intersected with an option's input type, so that a compile error about the input shows the
 * advice.
 */
export type OrderAdvice<Input> = IfVoid<
  Input,
  { advice: 'Write work above this option, and annotate its input' },
  unknown
>;

/** What the work may declare as its input, when the options were typed with `Input`. */
export type AllowedInput<Input> = Input | IfVoid<Input, unknown, never>;

/**
 * What `key` may return. A `key` above the work may also return its own input, still typed as
 * `void`, if the work's input turns out to be a string or a number.
 */
export type AllowedKey<WorkInput> =
  string | number | ([WorkInput] extends [string | number] ? void & OrderAdvice<void> : never);

/** Accepts any work, and only serves to infer the options' input from the work. */
export type InferInput<Input, Zero extends 0> = [Zero] extends [0]
  ? unknown
  : (input: Input, context: never) => unknown;

/**
 * Resolves to `Used`, but TypeScript infers both `Used` and `Other` here. For `Zero`, see
 * `NotFromContext`.
 */
export type InferBoth<Used, Other, Zero extends 0> = [Zero] extends [0] ? Used : Other;
