import type { Kernel } from '../kernel/kernel.js';
import { key } from '../kernel/key.js';
import type { Update } from '../kernel/observers.js';

/** An update from below, to which a composite adds its own state. */
export type MemberUpdate = Pick<Update, 'action' | 'hop' | 'replayed'>;

/** What all the stores that composites have connected share. */
export class StoreGraph {
  #afterBroadcast: (() => void)[] | undefined;
  #readers = 0;
  #version = 0;

  /** Whether a composite is handing an action round, so that only some members have reduced it. */
  get broadcasting(): boolean {
    return this.#afterBroadcast !== undefined;
  }

  /** The same between `beginReading` and `endReading`, unless a member changes meanwhile. */
  get version(): number {
    return this.#version;
  }

  /** Runs a broadcast, and then what had to wait for its end. */
  broadcast(handRound: () => void): void {
    const waiting: (() => void)[] = (this.#afterBroadcast = []);
    try {
      handRound();
    } finally {
      this.#afterBroadcast = undefined;
      this.beginReading();
      for (const publish of waiting) publish();
      this.endReading();
    }
  }

  afterBroadcast(publish: () => void): void {
    this.#afterBroadcast?.push(publish);
  }

  /** While someone reads, each composite works its state out once, however many stand above it. */
  beginReading(): void {
    if (!this.#readers++) this.#version++;
  }

  endReading(): void {
    this.#readers--;
  }

  memberChanged(): void {
    this.#version++;
  }
}

const NODE = key<StoreNode>('node');

/** One store's node among composites. It passes the store's updates and reports to those above. */
export class StoreNode {
  readonly kernel: Kernel;
  readonly above = new Set<StoreNode>();
  readonly below = new Set<StoreNode>();
  /** Takes an update from below. Only a composite has it. */
  readonly forward: ((update: MemberUpdate) => void) | undefined;
  #graph = new StoreGraph();
  #height = 0;

  private constructor(kernel: Kernel, forward?: (update: MemberUpdate) => void) {
    this.kernel = kernel;
    this.forward = forward;
    // First, so that the composites hear of an update before any that another listener prompts.
    kernel.afterReduce.add((update) => {
      if (!this.above.size) return;
      const graph = this.#graph;
      if (!forward) graph.memberChanged();
      graph.beginReading();
      for (const composite of this.above) composite.forward?.(update);
      graph.endReading();
    }, true);
    kernel.reports.relays.add((report) => {
      const [, ...composites] = this.reach('above');
      return composites.filter((each) => each.kernel.reports.show(report)).length > 0;
    });
  }

  static of(kernel: Kernel, forward?: (update: MemberUpdate) => void): StoreNode {
    return kernel.feature(NODE, () => new StoreNode(kernel, forward));
  }

  /** The node of a store that has been in a composite, or is one. */
  static find(kernel: Kernel): StoreNode | undefined {
    return kernel.feature(NODE);
  }

  get graph(): StoreGraph {
    return this.#graph;
  }

  /** How many levels of composites there are from here down. */
  get height(): number {
    return this.#height;
  }

  /** Puts this composite above its members, and all the stores now connected on one queue. */
  adopt(members: readonly StoreNode[]): void {
    const first = members.find(({ graph }) => graph.broadcasting) ?? members[0] ?? this;
    for (const node of [...members, this]) {
      first.kernel.queue.join(node.kernel.queue);
      node.joinGraph(first.graph);
    }
    for (const member of members) {
      member.above.add(this);
      this.below.add(member);
      this.#height = Math.max(this.#height, member.height + 1);
    }
  }

  /** Takes this composite away from its members, which go on running. */
  detach(): void {
    for (const member of this.below) member.above.delete(this);
    this.below.clear();
  }

  /** This node and all those above or below it, once each. */
  reach(direction: 'above' | 'below'): Set<StoreNode> {
    const found = new Set<StoreNode>([this]);
    for (const node of found) for (const next of node[direction]) found.add(next);
    return found;
  }

  joinGraph(graph: StoreGraph, alone = false): void {
    if (this.#graph === graph) return;
    this.#graph = graph;
    if (alone) return;
    const connected = new Set<StoreNode>([this]);
    for (const node of connected) {
      node.joinGraph(graph, true);
      for (const next of [...node.above, ...node.below]) connected.add(next);
    }
  }
}
