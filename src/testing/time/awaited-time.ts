import { Subscription } from 'rxjs';
import type { RunHelpers } from 'rxjs/testing';
import { openEventLoop } from './event-loop.js';
import { FakeClock } from './fake-clock.js';
import { fakeGlobals } from './fake-globals.js';
import { holdRunMode } from './hold-run-mode.js';
import { asTest } from './test-context.js';
import type { VirtualTime } from './virtual-time.js';
import { watchRealIo } from './watch-real-io.js';

/**
 * Virtual time that waits for Promises. It has RxJS's scheduler and the fake global timers on one
 * time line. Within a frame, all that RxJS has due goes first and in one piece, as a group in a
 * marble should. Then comes each global timer. Promises settle after each of these steps.
 */
export class AwaitedTime {
  constructor(
    private readonly time: VirtualTime,
    private readonly clock: FakeClock,
    private readonly turn: () => Promise<void>,
  ) {}

  /** When the next global timer is due, or `Infinity`. */
  get nextTimer(): number {
    return this.clock.nextFrame;
  }

  /** When the next step is due, or `Infinity`. */
  get nextFrame(): number {
    return Math.min(this.time.nextFrame, this.nextTimer);
  }

  /** Takes the step that is due next. */
  runNext(): Promise<void> {
    const frame = this.nextFrame;
    return this.runAt(frame, () => {
      if (this.time.nextFrame <= frame) this.time.runFrame(frame);
      else if (this.time.step()) this.clock.runNext();
    });
  }

  /** Goes to a frame, does something there, and lets Promises settle. */
  runAt(frame: number, work: () => void): Promise<void> {
    this.time.moveTo(frame);
    this.clock.moveTo(this.time.frame);
    work();
    return this.turn();
  }
}

/** Runs `test` with every timer in virtual time, and gives the timers back however it ends. */
export function inAwaitedTime<Result>(
  time: VirtualTime,
  test: (awaited: AwaitedTime, rxjs: RunHelpers) => Promise<Result>,
  onRealIo: (failure: Error) => void = time.noteMistake,
): Promise<Result> {
  return asTest(async () => {
    const undo = new Subscription();
    const turn = openEventLoop(undo);
    try {
      const clock = new FakeClock(time.onSchedule);
      fakeGlobals(clock, undo);
      const rxjs = holdRunMode(time, undo);
      return await watchRealIo(() => test(new AwaitedTime(time, clock, turn), rxjs), onRealIo);
    } finally {
      // What answers the end of the test, such as an abort, mustn't get at the real timers.
      await turn();
      undo.unsubscribe();
    }
  });
}
