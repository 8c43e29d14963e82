import type { Subscription } from 'rxjs';
import { replaceProperty } from '../../time/replace-property.js';
import { fakeFetch } from './fake-fetch.js';
import { fakeXhr } from './fake-xhr.js';
import { fakeBodies } from './http-parts.js';
import type { Placeholders } from './placeholders.js';

/** Sends the calls of `fetch` and `XMLHttpRequest` to the sweep, until `undo` ends. */
export function fakeHttp(undo: Subscription, placeholders: Placeholders): void {
  const writeBody = fakeBodies(undo, placeholders);
  undo.add(replaceProperty(globalThis, 'fetch', fakeFetch(writeBody)));
  undo.add(replaceProperty(globalThis, 'XMLHttpRequest', fakeXhr(writeBody)));
}
