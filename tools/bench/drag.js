import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findChromium, launchChromium } from '../../test/support/chromium.js';
import { median } from '../../src/common/numbers.js';
import { row } from './measure.js';

/** From the pointer's event, through the solve and the page's layout, to the end of the frame that paints it. */
function timeFrames() {
  globalThis.frameTimes = [];
  const channel = new MessageChannel();
  channel.port1.onmessage = ({ data: from }) => globalThis.frameTimes.push(performance.now() - from);
  globalThis.addEventListener(
    'pointermove',
    () => {
      const from = performance.now();
      globalThis.requestAnimationFrame(() => channel.port2.postMessage(from));
    },
    { capture: true },
  );
}

export async function drag(folder) {
  if (!findChromium()) return console.log('| a drag in the explorer | no Chromium was found | | |');
  execFileSync(process.execPath, ['dist/kneefit.js', 'explore', '--out', folder], { stdio: 'ignore' });
  const file = join(folder, 'explorer.html');
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  await page.goto(pathToFileURL(file).href);
  const { x, y } = await page.locator('.knee').nth(3).boundingBox();
  await page.mouse.move(x + 7, y + 7);
  await page.mouse.down();
  await page.evaluate(timeFrames);
  for (let i = 0; i < 200; i++) await page.mouse.move(x + 40 * Math.sin(i / 9), y + 30 * Math.cos(i / 13));
  const ms = median(await page.evaluate(() => globalThis.frameTimes));
  await browser.close();
  row('a step of a drag in the explorer, solved and painted', `${ms.toFixed(1)} ms`, '< 16 ms', ms < 16);
  row(
    '`explorer.html`',
    `${(statSync(file).size / 1000).toFixed(0)} kB`,
    '< 1 MB',
    statSync(file).size < 1e6,
  );
}
