// All that the core may use beyond ES2022, as React Native has it. tsconfig.core.json compiles the
// core against this file. Whatever is added here has to be added to docs/reference/limits.md too.

interface AbortSignal {
  readonly aborted: boolean;
  /** Missing where `abort` takes no reason. */
  readonly reason?: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

declare class AbortController {
  readonly signal: AbortSignal;
  abort(reason?: unknown): void;
}

declare const console: Record<'error' | 'warn', (...values: unknown[]) => void>;

/** Read only during Vite's hot reload, which runs in a browser. */
declare const performance: { readonly timeOrigin: number };

/** Only looked for on `globalThis`: ids are made without it where it is missing. */
interface Crypto {
  getRandomValues<Values extends Uint8Array | Uint32Array>(values: Values): Values;
  randomUUID(): string;
}
