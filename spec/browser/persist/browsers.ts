// Chromium and Firefox as users have them: a tab in the background is hidden, and its timers are slow.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { launch, type Browser } from 'puppeteer-core';

export const BROWSERS = ['Chromium', 'Firefox'] as const;
export type BrowserName = (typeof BROWSERS)[number];

const TIMEOUT_MS = 120_000;

/** The program that the environment's `variable` names, or else the first of `names` on `PATH`. */
function findProgram(variable: string, names: readonly string[]): string {
  const { [variable]: given, PATH = '' } = process.env;
  const candidates = given
    ? [given]
    : PATH.split(path.delimiter).flatMap((folder) => names.map((name) => path.join(folder, name)));
  const program = candidates.find((candidate) => existsSync(candidate));
  if (program) return program;
  throw new Error(`Found no ${given ?? names.join(' or ')}. Install it, or set ${variable}.`);
}

/** Starts a browser that can look up no host name, so that it reaches only 127.0.0.1. */
export function launchBrowser(name: BrowserName): Promise<Browser> {
  return name === 'Firefox'
    ? launch({
        browser: 'firefox',
        executablePath: findProgram('FIREFOX_PATH', ['firefox-esr', 'firefox']),
        timeout: TIMEOUT_MS,
        extraPrefsFirefox: {
          'network.dns.disabled': true,
          'network.trr.mode': 5,
          'network.proxy.type': 0,
          'network.captive-portal-service.enabled': false,
          'network.connectivity-service.enabled': false,
          // These are Firefox's defaults, which its remote agent would change.
          'dom.min_background_timeout_value': 1000,
          'dom.min_background_timeout_value_without_budget_throttling': 1000,
          'dom.timeout.enable_budget_timer_throttling': true,
        },
      })
    : launch({
        executablePath: findProgram('CHROMIUM_PATH', [
          'chromium',
          'chromium-browser',
          'google-chrome',
        ]),
        timeout: TIMEOUT_MS,
        ignoreDefaultArgs: [
          '--disable-background-timer-throttling',
          '--disable-backgrounding-occluded-windows',
          '--disable-renderer-backgrounding',
        ],
        args: [
          '--no-sandbox',
          '--no-proxy-server',
          '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
          '--disable-component-update',
          '--disable-quic',
        ],
      });
}
