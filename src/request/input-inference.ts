// TypeScript types an object's functions from the top down. An option such as `key` that is written
// above `work` is typed before the work's annotation has been read, so its input is the default,
// `void`. These types keep that from spreading to the request, and make its one error give advice.

/* eslint-disable @typescript-eslint/no-invalid-void-type -- `void` is the default input */

/** `Then` if `Input` is exactly `void`, and otherwise `Else`. */
type IfVoid<Input, Then, Else> = [Input, void] extends [void, Input] ? Then : Else;

/** Joined to the input that an option gets, so that a compile error about it shows the advice. */
export type OrderAdvice<Input> = IfVoid<
  Input,
  { advice: 'Write work above this option, and annotate its input' },
  unknown
>;

/** What the work may declare as its input, given the one that the options got. */
export type AllowedInput<Input> = Input | IfVoid<Input, unknown, never>;

/** What `key` may return. That includes its own input, not typed yet, if that turns out to be a key. */
export type AllowedKey<WorkInput> =
  string | number | ([WorkInput] extends [string | number] ? void & OrderAdvice<void> : never);

/** Demands nothing of the work, and infers the options' input from it. */
export type InferInput<Input, Zero extends 0> = [Zero] extends [0]
  ? unknown
  : (input: Input, context: never) => unknown;

/** `Used`, though both types are inferred from it. `Zero` is as in `NotFromContext`. */
export type InferBoth<Used, Other, Zero extends 0> = [Zero] extends [0] ? Used : Other;
