// Two watched entries, whose reads are counted where the test can see them.
import { createRuntime } from 'epic-runtime';
import { defineQuery, watchQuery } from 'epic-runtime/query';

export interface Reads {
  polled: number;
  stale: number;
}

const reads: Reads = { polled: 0, stale: 0 };
const runtime = createRuntime({ modules: [] });
const polled = defineQuery({ name: 'polled', work: () => ++reads.polled, refetchEvery: 50 });
const stale = defineQuery({ name: 'stale', work: () => ++reads.stale, staleAfter: 0 });
watchQuery(runtime, polled).subscribe();
watchQuery(runtime, stale).subscribe();
Object.assign(globalThis, { reads });
