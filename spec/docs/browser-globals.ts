// What the samples expect of a browser and of a bundler.
import 'fake-indexeddb/auto';
import { inspect } from 'node:util';

declare global {
  interface ImportMeta {
    readonly webpackHot?: { accept(path: string, onUpdate: () => void): void };
  }
}

const items = new Map<string, string>();
Object.assign(globalThis, {
  localStorage: {
    getItem: (key: string) => items.get(key) ?? null,
    setItem: (key: string, text: string) => items.set(key, text),
    removeItem: (key: string) => items.delete(key),
  },
});

// One line for each `console.log`, as the samples' comments show it.
Object.assign(inspect.defaultOptions, { breakLength: Infinity, compact: Infinity, depth: null });
