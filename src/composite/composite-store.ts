import type { Action } from 'redux';
import { isEffect } from '../action/effect.js';
import { expectAction } from '../action/expect-action.js';
import { Callbacks } from '../kernel/callbacks.js';
import { actionField } from '../kernel/error-report.js';
import type { Hop } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import { key } from '../kernel/key.js';
import type { State } from '../kernel/state.js';
import { expectFunction, expectNoPromise } from '../base/mistake.js';
import { REGISTRY, registryOf } from '../request/request-registry.js';
import { workIn } from '../request/callers/work-in-flight.js';
import { StateCopier } from '../store/copy-state.js';
import { forget, kernelOf, MEMBERS, type MemberStore } from './member.js';
import { StoreNode, type MemberUpdate, type StoreGraph } from './store-node.js';

/** Where one action has been among the stores of a graph. */
interface Visits {
  readonly handedTo: Set<StoreNode>;
  readonly publishedBy: Set<StoreNode>;
}

const VISITS = key<Visits>('visits');

function visitsOf(hop: Hop): Visits {
  return hop.note(VISITS) ?? hop.addNote(VISITS, { handedTo: new Set(), publishedBy: new Set() });
}

/** What stands under a composite's kernel: its members, in the place of a Redux store. */
export class CompositeStore {
  readonly #kernel: Kernel;
  readonly #node: StoreNode;
  readonly #members: readonly (readonly [string, MemberStore])[];
  readonly #project: ((states: never) => unknown) | undefined;
  readonly #listeners = new Callbacks<() => void>();
  readonly #copier = new StateCopier();
  #memberStates: unknown[] | undefined;
  #state: unknown;
  #published: unknown;
  #readIn: StoreGraph | undefined;
  #readAt = 0;

  constructor(
    kernel: Kernel,
    members: readonly (readonly [string, MemberStore])[],
    project?: (states: never) => unknown,
  ) {
    this.#kernel = kernel;
    this.#members = kernel.feature(MEMBERS, () => members);
    this.#project = project;
    this.#node = StoreNode.of(kernel, (update) => this.#forward(update));
    this.#readMembers();
    this.#published = this.#state;
    kernel.connect({ receive: this.#broadcast, getState: this.getState });
  }

  /** Starts to follow the members. Until then nothing of them has changed. */
  join(): void {
    const node = this.#node;
    node.adopt(this.#members.map(([, store]) => StoreNode.of(kernelOf(store))));
    // A member that serves a request has its own say on it.
    registryOf(this.#kernel).deferTo((type) =>
      [...this.kernels()].some(
        (each) => each !== this.#kernel && each.feature(REGISTRY)?.serves(type),
      ),
    );
    this.#kernel.disposers.add(() => {
      this.getState();
      node.detach();
      for (const [, store] of this.#members) forget(store);
      workIn(this.#kernel).wake();
    });
  }

  /** This composite's kernel, and those of all the stores below it. */
  readonly kernels = (): Kernel[] => [...this.#node.reach('below')].map(({ kernel }) => kernel);

  readonly subscribe = (listener: () => void): (() => void) => {
    expectFunction(listener, 'the listener');
    return this.#listeners.add(listener);
  };

  /** It projects again only when a member's state has changed. */
  readonly getState = (): State => {
    const { graph, below } = this.#node;
    if (graph.broadcasting || !below.size) return this.#state as State;
    graph.beginReading();
    try {
      if (this.#readIn !== graph || this.#readAt !== graph.version) this.#readMembers();
      this.#readIn = graph;
      this.#readAt = graph.version;
    } finally {
      graph.endReading();
    }
    return this.#state as State;
  };

  #readMembers(): void {
    const members = this.#members;
    const previous = this.#memberStates;
    const states: unknown[] = [];
    for (const [, store] of members) states.push(store.getState());
    if (previous?.every((each, index) => Object.is(each, states[index]))) return;

    this.#memberStates = states;
    members.forEach(([name], index) => {
      if (!previous || !Object.is(states[index], previous[index]))
        this.#copier.update(name, states[index]);
    });
    const byKey = this.#copier.copy();
    const project = this.#project;
    try {
      this.#state = project ? expectNoPromise(project(byKey as never), 'project') : byKey;
    } catch (error) {
      if (!previous) throw error;
      this.#kernel.reports.send({
        error,
        phase: 'project',
        ...actionField(this.#kernel.queue.current),
      });
    }
  }

  /** Publishes an update once: now, or when all the members have the action that is going round. */
  #forward(update: MemberUpdate, isDue?: () => boolean): void {
    const node = this.#node;
    if (update.action && update.hop) {
      const { publishedBy } = visitsOf(update.hop);
      if (publishedBy.has(node)) return;
      publishedBy.add(node);
    }
    if (!node.graph.broadcasting) this.#publish(update);
    else node.graph.afterBroadcast(() => this.#publish(isDue?.() === false ? {} : update));
  }

  #publish({ action, hop, replayed }: MemberUpdate): void {
    const state = this.getState();
    if (!action && state === this.#published) return;
    this.#published = state;
    const listeners = action && isEffect(action) ? undefined : this.#listeners.all;
    this.#kernel.publish({ state, action, hop, replayed, listeners });
  }

  /**
   * The end of the middleware: hands the action to each member that hasn't had it. Nothing is
   * delivered until all have reduced it, and only then do composites read their states.
   */
  readonly #broadcast = (action: unknown, ...rest: unknown[]): unknown => {
    expectAction(action);
    const { queue } = this.#kernel;
    const { graph } = this.#node;
    if (graph.broadcasting) this.#handToMembers(action, rest);
    else queue.atomically(() => this.#startBroadcast(action, rest));
    return action;
  };

  #startBroadcast(action: Action, rest: unknown[]): void {
    // Claimed first, so that a request's condition reads the members' present states.
    const hop = this.#kernel.claim(action);
    if (hop) this.#node.graph.broadcast(() => this.#handToMembers(action, rest, hop));
  }

  /** The first failure goes to the caller once all members have had their turn. The rest are reported. */
  #handToMembers(action: Action, rest: unknown[], hop = this.#kernel.claim(action)): void {
    if (!hop) return;
    const { handedTo } = visitsOf(hop);
    const errors: unknown[] = [];
    let accepted = false;
    hop.id ||= this.#kernel.queue.nextId();
    // A request's ending that every member refused is followed by another, so it isn't shown.
    this.#forward({ action, hop }, () => !hop.tracker || accepted || !errors.length);

    for (const member of [...this.#node.below]) {
      if (handedTo.has(member) || member.kernel.disposed) continue;
      handedTo.add(member);
      hop.action = action;
      try {
        member.kernel.pass(hop, rest);
        accepted = true;
      } catch (error) {
        if (errors.push(error) > 1) member.kernel.reports.sendThrown(error, hop);
      }
    }
    if (errors.length) throw errors[0];
  }
}
