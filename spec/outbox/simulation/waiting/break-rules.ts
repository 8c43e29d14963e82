// Shows that the simulation depends on each rule:
// `npx tsx spec/outbox/simulation/waiting/break-rules.ts`. An argument chooses the rules whose names have it.
//
// Two rules hardly show in a schedule, and `stored-lists.spec.ts` has them: a dropped answer stays
// dropped when it is replayed, and an entry with queued patches ignores another tab's stored data.
import { breakEach, type Edit } from '../../../persist/simulation/break-each';

const [CYCLE, PENDING] = ['query/run/read-cycle', 'query/run/pending-writes'];
const [VIEW, POLICY, WRITE] = ['queue-view', 'retry-policy', 'own-write'].map(
  (file) => `persist/outbox/${file}`,
) as [string, string, string];

const HOLDS = "!isQueued || listed?.state === 'sending' || listed?.isUnanswered";
const LAYS = 'writes.waitingFor(key, verdict.onThrow)';

const BREAKS: Record<string, Edit[]> = {
  // A waiting write freezes nothing.
  'only the head is sending': [[VIEW, 'return isHead && (', 'return (']],
  'a waiting write holds nothing': [[PENDING, HOLDS, 'true']],
  'a write holds only the entries that it patches': [
    [PENDING, 'Boolean(rowOf(key)?.patched?.writes.some((each) => holding.has(each)))', 'true'],
  ],
  'waiting patches go on top of an answer': [
    [
      'query/run/follow-reads',
      LAYS,
      "event === 'put' ? writes.waitingFor(key, verdict.onThrow) : []",
    ],
  ],
  'waiting patches go on top of a put': [
    [
      'query/run/follow-reads',
      LAYS,
      "event === 'put' ? [] : writes.waitingFor(key, verdict.onThrow)",
    ],
  ],
  'an entry takes a put while a write waits': [
    [CYCLE, "event !== 'aborted' && read", "event !== 'aborted' && event !== 'put' && read"],
  ],
  'a try holds its entries': [[PENDING, HOLDS, '!isQueued']],
  'an answer that overlaps a try is dropped': [[CYCLE, "?.state !== 'outdated'", "?.state !== ''"]],
  'a dropped answer is read again': [[CYCLE, 'outdated(next), isOwed: true }', 'outdated(next) }']],
  'a try with no answer holds': [[WRITE, '!statuses.length &&', 'false &&']],
  'so does one whose page has closed': [['persist/outbox/tab-queue', 'isUnanswered: true', '']],
  'that hold ends at the fifth try': [[VIEW, 'entry.tries < STUCK_TRIES', 'true']],
  'other tabs keep the patch of a success': [
    [PENDING, 'leave(known, state)', "leave(known, 'dropped')"],
  ],
  'other tabs take a failed write back': [[PENDING, 'leave(known, state)', "leave(known, 'sent')"]],
  'a missed ending keeps a sending patch': [[PENDING, "write.listed.state === 'sending'", 'false']],
  'a missed ending drops a waiting patch': [[PENDING, "write.listed.state === 'sending'", 'true']],
  'a read never joins an older one': [
    [CYCLE, 'reads.length > 1 || (!isOwed &&', 'reads.length > 1 || (true &&'],
  ],

  // No write is dropped on a guess, and none blocks quietly.
  "tRPC's status is a refusal": [[POLICY, ', data?.httpStatus]', ']']],
  'the tries have no cap': [[POLICY, 'if (!goesOn)', 'if (!goesOn || tries > 6)']],
  'an error with no status is tried again': [
    [POLICY, 'if (!goesOn)', 'if (!goesOn || !statusesOf(error).length)'],
  ],
  'a stuck write is reported': [[WRITE, 'tries >= STUCK_TRIES', 'tries > STUCK_TRIES']],
  'a stuck write is reported once': [[WRITE, '!this.#isReported', 'true']],
  'a stuck write is not reported offline': [[WRITE, 'page.navigator?.onLine !== false', 'true']],
  'a 409 on a first try is final': [[WRITE, '(tries > 1 || this.#isResumed)', 'true']],
  'a 409 on a later try is temporary': [[WRITE, 'tries > 1 || ', '']],
  'a 409 on a resumed try is temporary': [[WRITE, 'tries > 1 || this.#isResumed', 'tries > 1']],
  'a 409 is final after 30 s': [[WRITE, 'this.#conflictMs < CONFLICT_MS', 'true']],
  'Retry-After is honoured': [[POLICY, 'retryDelay = delayAskedFor', 'retryDelay = defaultDelay']],
  'Retry-After has a limit': [[POLICY, '= 300_000', '= Infinity']],
  'retryDelay gets the error': [
    [POLICY, 'retryDelay(tries, error)', 'retryDelay(tries, Object({ ...error }))'],
  ],
  'a result with an error is reported': [[WRITE, 'error || ok === false', 'ok === false']],
  'a result that is not ok is reported': [[WRITE, 'error || ok === false', 'error']],
  'a resumed failure is reported': [
    [WRITE, 'this.#isResumed && !this.request', 'false && !this.request'],
  ],
  'onFailure takes the place of that report': [[WRITE, '!this.request.hasOnFailure', 'true']],
  'a write outlasts the request that awaits it': [
    ['request/gate/held-request', 'triesAborted.has(', 'false && triesAborted.has('],
  ],
  "a caller's signal takes a write back": [
    ['request/gate/held-request', 'job.outlasts = isInterruption', 'job.outlasts = () => true'],
  ],
};

void breakEach(BREAKS, 'src', 'spec/outbox/simulation/waiting/run.ts');
