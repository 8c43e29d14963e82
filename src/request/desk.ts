import type { Action } from 'redux';
import { Callbacks } from '../kernel/callbacks.js';
import type { Hop } from '../kernel/hop.js';
import { KERNEL, type Kernel } from '../kernel/kernel.js';
import { key, valueAt } from '../kernel/key.js';
import type { Update } from '../kernel/observers.js';
import { addTo, removeFrom } from '../kernel/set-table.js';
import { CALLER, TICKET, ticketOf, type Verdict } from './callers/caller.js';
import type { Job } from './job/job.js';
import type { RequestSpec } from './request-spec.js';

/** A running epic that serves one kind of request. */
export interface Service {
  readonly spec: RequestSpec;
  /** Before the reducers: decides on a request, given the state before it. */
  screen(request: Action, state: unknown): Verdict;
  /** The reducers have had a request on which it decided. */
  reduced(request: Action, verdict: Verdict, hop: Hop): void;
  /** The reducers have had one of its `cancelTypes`. */
  cancel(action: Action): void;
}

/** How many dispatches deep middleware may send a copy of a request. */
const DEEPEST_COPY = 8;

/** Plugs requests into one store: its services decide on each request, and hear when it is reduced. */
export class RequestDesk {
  /** By the type of their request, and by each type that cancels. */
  readonly services = new Map<string, Set<Service>>();
  /** Tools hear of each request as it begins, when its work returns a Promise, and as it ends. */
  readonly monitors = new Callbacks<(event: 'began' | 'promised' | 'ended', job: Job) => void>();
  readonly #kernel: Kernel;
  #servedElsewhere: ((type: string) => boolean) | undefined;

  constructor(kernel: Kernel) {
    this.#kernel = kernel;
    kernel.screens.add((action, hop, passing) => this.#screen(action, hop, passing));
    kernel.witnesses.add((update) => this.#witness(update));
  }

  /** Returns the undo. */
  register(service: Service): () => void {
    const types = [service.spec.type, ...service.spec.cancelTypes];
    for (const type of types) addTo(this.services, type, service);
    return () => {
      for (const type of types) removeFrom(this.services, type, service);
    };
  }

  serves(type: string): boolean {
    return [...(this.services.get(type) ?? [])].some(({ spec }) => spec.type === type);
  }

  /** Lets such requests through unasked, since another store has its own say on them. */
  deferTo(servedElsewhere: (type: string) => boolean): void {
    this.#servedElsewhere = servedElsewhere;
  }

  /** A request that no service wants must not be reduced: it would set a status that nothing clears. */
  #screen(action: Action, hop: Hop, passing: Hop | undefined): boolean {
    this.#tellCaller(action, hop, passing);
    const services = this.services.get(action.type);
    if (!services || this.#servedElsewhere?.(action.type)) return true;
    let wanted: boolean | undefined;
    for (const service of services) {
      if (service.spec.type !== action.type) continue;
      const verdict = service.screen(action, this.#kernel.state);
      ticketOf(hop).verdicts.push(verdict);
      wanted ||= verdict.stage === 'offered';
    }
    return wanted ?? true;
  }

  #tellCaller(action: Action, hop: Hop, passing: Hop | undefined): void {
    let behind: Hop | undefined = passing ?? hop;
    for (let steps = 0; behind && steps < DEEPEST_COPY; steps++, behind = behind.parent) {
      const caller = behind.note(CALLER);
      if (!caller) continue;
      caller.arrived({ store: this.#kernel, hop, action, handedOn: behind === passing });
      return;
    }
  }

  #witness({ action, hop }: Update): void {
    const services = action && this.services.get(action.type);
    if (!services || !hop) return;
    const verdicts = hop.note(TICKET)?.verdicts;
    for (const service of services) {
      const verdict = verdicts?.find((each) => each.service === service);
      if (verdict) service.reduced(action, verdict, hop);
      else if (service.spec.type !== action.type) service.cancel(action);
    }
  }
}

export const DESK = key<RequestDesk>('desk');

export function deskOf(kernel: Kernel): RequestDesk {
  return kernel.feature(DESK, () => new RequestDesk(kernel));
}

/** Calls `listener` with a request's type whenever its work, in this store, returns a Promise. */
export function onPromisedWork(store: object, listener: (type: string) => void): void {
  deskOf(valueAt(store, KERNEL) as Kernel).monitors.add((event, { action }) => {
    if (event === 'promised') listener(action.type);
  });
}
