// One runtime may have persistences of several prefixes. The first that follows other tabs' resets
// is the leader, and the marker of each other prefix names it.
import { hasReset, isOlder, without, type Leader, type Marker } from '../protocol/marker.js';
import type { Resets } from './resets.js';

/**
 * Makes the resets of `leader` cover the prefix of `own`, and catches up with a reset of the leader
 * that this prefix has missed. Otherwise a tab that wakes late would bring that reset to this prefix
 * only after the next user has stored something. With no `leader`, the prefix is on its own again.
 *
 * The package's other build may have made `leader`, so only its public fields can be read.
 */
export function tieToLeader(own: Resets, leader?: Resets, keptNow: readonly string[] = []): void {
  const { marker, tabs, options } = own.around;
  const before = marker.current.leader;
  let tie: Leader | null = null;
  let start: Partial<Marker> | undefined;
  if (leader && leader.around.options.prefix !== options.prefix) {
    const { prefix } = leader.around.options;
    const { generation } = leader;
    const kept = without([...(before?.kept ?? []), ...keptNow], []);
    tie = { prefix, generation, kept };
    if (before?.prefix === prefix) {
      // Another tab has recorded a later generation of the leader, which this tab mustn't undo.
      if (isOlder(generation, before.generation)) return;
      if (isOlder(before.generation, generation) && !hasReset(marker.current, generation)) {
        own.resetAndShow(kept, generation, kept);
      }
    } else if (generation) start = { passed: generation };
  }
  if (JSON.stringify(tie) === JSON.stringify(before ?? null)) return;
  void marker.amend({ id: `${tabs.id}:leader`, fields: { leader: tie, ...start } });
}
