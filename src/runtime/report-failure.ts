import { isAction, type Action } from 'redux';
import { printReport, printThrown, type ErrorReport } from './error-report.js';
import type { Hop } from './hop.js';
import type { StoreNode } from './store-node.js';

/** Tells a store and each composite above it, or else the console. */
export function reportFailure(node: StoreNode, report: ErrorReport): void {
  const audience = [...node.reach('composites')].filter(
    ({ onError, errors }) => onError ?? errors.unrouted.size,
  );
  if (!audience.length) printReport(report);
  for (const { onError, errors } of audience) {
    try {
      onError?.(report);
    } catch (error) {
      printReport(report);
      printThrown(error);
    }
    errors.emit(report);
  }
}

/** Reports what dispatching a hop threw, where no caller is there to catch it. */
export function reportDispatch(node: StoreNode, error: unknown, hop: Hop): void {
  const { action, emitter, failure, parent } = hop;
  const report: ErrorReport = !isAction(action)
    ? { error, phase: 'epic', ...emitter, ...actionField(parent) }
    : failure && failure.error === error
      ? { error, phase: 'reducer', ...emitter, module: failure.module, action }
      : { error, phase: 'middleware', ...emitter, action };
  // As a consequence of the hop, so that a loop through `onError` meets the guard too.
  node.queue.atomically(() => reportFailure(node, report), hop);
}

/** The `action` field of a report on something that failed during this hop. */
export function actionField(hop: Hop | undefined): { action?: Action } {
  const action = hop?.action;
  return isAction(action) ? { action } : {};
}
