import { useStore } from 'react-redux';
import type { Runtime } from '../index.js';

/** One member of the store in the nearest `Provider`. `needs` completes the error if it lacks it. */
export function useStoreMember<Name extends keyof Runtime>(
  name: Name,
  needs: string,
): Runtime[Name] {
  // react-redux types the store as Redux's. What it really is gets checked here.
  const member = (useStore() as Partial<Runtime>)[name];
  if (!member) throw new TypeError(`${needs} in the nearest <Provider store={…}>.`);
  return member;
}
