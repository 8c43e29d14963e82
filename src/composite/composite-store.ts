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
import { DESK, deskOf } from '../request/desk.js';
import { workIn } from '../request/callers/work-in-flight.js';
import { StateCopier } from '../store/copy-state.js';
import { forget, kernelOf, MEMBERS, type MemberStore } from './member.js';
import { Place, type Echo, type Family } from './place.js';

/** Where one action has been among the stores of a family. */
interface Round {
  readonly handedTo: Set<Place>;
  readonly publishedBy: Set<Place>;
}

const ROUND = key<Round>('round');

function roundOf(hop: Hop): Round {
  return hop.note(ROUND) ?? hop.addNote(ROUND, { handedTo: new Set(), publishedBy: new Set() });
}

/** What stands under a composite's kernel: its members, in the place of a Redux store. */
export class CompositeStore {
  readonly #kernel: Kernel;
  readonly #place: Place;
  readonly #members: readonly (readonly [string, MemberStore])[];
  readonly #project: ((states: never) => unknown) | undefined;
  readonly #listeners = new Callbacks<() => void>();
  readonly #copier = new StateCopier();
  #memberStates: unknown[] | undefined;
  #state: unknown;
  #published: unknown;
  #readIn: Family | undefined;
  #readAt = 0;

  constructor(
    kernel: Kernel,
    members: readonly (readonly [string, MemberStore])[],
    project?: (states: never) => unknown,
  ) {
    this.#kernel = kernel;
    this.#members = kernel.feature(MEMBERS, () => members);
    this.#project = project;
    this.#place = Place.of(kernel, (update) => this.#echo(update));
    this.#readMembers();
    this.#published = this.#state;
    kernel.connect({ receive: this.#broadcast, getState: this.getState });
  }

  /** Starts to follow the members. Until then nothing of them has changed. */
  join(): void {
    const place = this.#place;
    place.adopt(this.#members.map(([, store]) => Place.of(kernelOf(store))));
    // A member that serves a request has its own say on it.
    deskOf(this.#kernel).deferTo((type) =>
      [...this.kernels()].some((each) => each !== this.#kernel && each.feature(DESK)?.serves(type)),
    );
    this.#kernel.disposers.add(() => {
      this.getState();
      place.detach();
      for (const [, store] of this.#members) forget(store);
      workIn(this.#kernel).wake();
    });
  }

  /** This composite's kernel, and those of all the stores below it. */
  readonly kernels = (): Kernel[] => [...this.#place.reach('below')].map(({ kernel }) => kernel);

  readonly subscribe = (listener: () => void): (() => void) => {
    expectFunction(listener, 'the listener');
    return this.#listeners.add(listener);
  };

  /** It projects again only when a member's state has changed. */
  readonly getState = (): State => {
    const { family, below } = this.#place;
    if (family.broadcasting || !below.size) return this.#state as State;
    family.beginReading();
    try {
      if (this.#readIn !== family || this.#readAt !== family.version) this.#readMembers();
      this.#readIn = family;
      this.#readAt = family.version;
    } finally {
      family.endReading();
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
  #echo(update: Echo, isDue?: () => boolean): void {
    const place = this.#place;
    if (update.action && update.hop) {
      const { publishedBy } = roundOf(update.hop);
      if (publishedBy.has(place)) return;
      publishedBy.add(place);
    }
    if (!place.family.broadcasting) this.#publish(update);
    else place.family.afterBroadcast(() => this.#publish(isDue?.() === false ? {} : update));
  }

  #publish({ action, hop, replayed }: Echo): void {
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
    const { family } = this.#place;
    if (family.broadcasting) this.#handToMembers(action, rest);
    else queue.atomically(() => this.#startBroadcast(action, rest));
    return action;
  };

  #startBroadcast(action: Action, rest: unknown[]): void {
    // Claimed first, so that a request's condition reads the members' present states.
    const hop = this.#kernel.claim(action);
    if (hop) this.#place.family.broadcast(() => this.#handToMembers(action, rest, hop));
  }

  /** The first failure goes to the caller once all members have had their turn. The rest are reported. */
  #handToMembers(action: Action, rest: unknown[], hop = this.#kernel.claim(action)): void {
    if (!hop) return;
    const { handedTo } = roundOf(hop);
    const errors: unknown[] = [];
    let accepted = false;
    hop.id ||= this.#kernel.queue.nextId();
    // A request's ending that every member refused is followed by another, so it isn't shown.
    this.#echo({ action, hop }, () => !hop.escort || accepted || !errors.length);

    for (const member of [...this.#place.below]) {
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
