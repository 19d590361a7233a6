import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from './chromium.js';

/** A function that opens a file in Chromium. The test fails if the page logs an error, opens a dialog or asks the network for anything. */
export function useBrowser() {
  let browser;
  beforeAll(async () => (browser = await launchChromium()));
  afterAll(() => browser?.close());
  return async (file, options = {}) => {
    const page = await browser.newPage({ viewport: { width: 1400, height: 1000 }, ...options });
    const faults = [];
    page.on(
      'console',
      (message) => ['error', 'warning'].includes(message.type()) && faults.push(message.text()),
    );
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    page.on(
      'request',
      (request) => /^(file|blob|data):/.test(request.url()) || faults.push(`request: ${request.url()}`),
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(pathToFileURL(file).href);
    return page;
  };
}
