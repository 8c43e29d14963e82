import { h, render } from 'preact';
import { asyncScheduler, type Observable } from 'rxjs';
import type { TraceEntry } from '../index.js';
import { expectInspectable } from '../inner.js';
import { expectKnownFields, mistake } from '../base/mistake.js';
import { isPlain } from '../base/value-kind.js';
import { Recording } from './recording/recording.js';
import { TICK_MS } from './recording/timer-watch.js';
import { createHost } from './view/create-host.js';
import { Panel } from './view/panel.js';

/** The options of `mountInspector`. */
export interface InspectorOptions {
  /** The element to show it in, after what that holds. Without one it is a floating panel. */
  readonly container?: Element | undefined;
}

/** The page is drawn at most this often, however many actions there are. */
const REFRESH_MS = 100;

/**
 * Shows the actions, requests and epics of a runtime or a composite in the page, and returns the
 * function that removes the inspector. Where there is no page, as on a server, it does nothing.
 *
 * @example
 * const unmount = mountInspector(runtime);
 */
export function mountInspector(
  store: { readonly trace$: Observable<TraceEntry> },
  options: InspectorOptions = {},
): () => void {
  expectInspectable(store);
  checkOptions(options);
  const { container } = options;
  if (!container && typeof document === 'undefined') return () => undefined;

  const { host, root } = createHost(container);
  const recording = new Recording(store);
  const draw = (): void => render(h(Panel, { recording, floating: !container }), root);
  // A timer, because an epic can complete or be restarted with no action to tell of it.
  const timer = setInterval(() => {
    if (recording.refresh()) draw();
    if (recording.survey.disposed) stopTimers();
  }, REFRESH_MS);
  const ticker = setInterval(() => recording.timers.tick(asyncScheduler.now()), TICK_MS);
  const stopTimers = (): void => [timer, ticker].forEach((each) => clearInterval(each));
  draw();

  return () => {
    stopTimers();
    recording.stop();
    render(null, root);
    host.remove();
  };
}

function checkOptions(options: InspectorOptions): void {
  if (!isPlain(options)) {
    throw mistake('an object of options', options, 'Write mountInspector(runtime, { container }).');
  }
  expectKnownFields(options, 'the options of mountInspector', ['container']);
  const container = options.container as Partial<Element> | null | undefined;
  if (container !== undefined && !container?.ownerDocument) {
    throw mistake(
      'the container to be an element',
      container,
      'Look it up once the page has it, or leave it out for a floating panel.',
    );
  }
}
