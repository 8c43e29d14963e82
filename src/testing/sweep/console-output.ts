import type { Subscription } from 'rxjs';
import { realNow } from '../time/real-timers.js';
import { replaceProperty } from '../time/replace-property.js';

const METHODS = [
  'log',
  'info',
  'debug',
  'warn',
  'error',
  'trace',
  'table',
  'group',
  'groupCollapsed',
  'groupEnd',
];
const PROGRESS_EVERY = 5000;

/** Keeps the app from printing each of the failures that the sweep gives it, until `undo` ends. */
export function silenceConsole(undo: Subscription): void {
  for (const name of METHODS) undo.add(replaceProperty(console, name, () => undefined));
}

/** Gives a function that tells how far the sweep has come, once in five seconds at most. */
export function progressTeller(total: number): (done: number, findings: number) => void {
  const { process } = globalThis as { process?: { stderr?: { write(text: string): unknown } } };
  const info = console.info.bind(console);
  let lastTold = realNow();

  return (done, findings) => {
    if (Math.abs(realNow() - lastTold) < PROGRESS_EVERY) return;
    lastTold = realNow();
    const line = `sweepRuntime: ${done} of ${total} actions swept, ${findings} found so far.`;
    // A runner holds the console's output back until the test has ended.
    if (process?.stderr) process.stderr.write(`${line}\n`);
    else info(line);
  };
}
