// Writes the synthetic station files of configs/stations: node tools/run.js tools/example-data.js
import { writeFileSync } from 'node:fs';
import { steps } from '../src/common/numbers.js';
import { Random } from '../src/common/random.js';
import { resonances } from '../src/physics/resonances.js';
import { withShift } from '../src/profile/disturbances.js';
import { hybrid } from '../src/profile/hybrid.js';
import { noisySpectrum, readableNu } from '../test/support/synthetic.js';

const random = new Random(6);
const frequenciesHz = steps(5, 40, 0.125);
const power = noisySpectrum(readableNu(hybrid), 'magnetic', frequenciesHz, random);
writeFileSync(
  'configs/stations/synthetic-spectrum.csv',
  [
    '# SYNTHETIC, not a measurement: the hybrid profile, four storms, 2% noise, lines at 16.7 and 25 Hz.',
    'frequency_Hz,power',
    ...frequenciesHz.map((f, i) => `${f},${(power[i] / 100).toPrecision(4)}`),
    '',
  ].join('\n'),
);

const rows = steps(0, 47, 1).map((hour) => {
  const profile = withShift(hybrid, 60, 3 * Math.sin((2 * Math.PI * hour) / 24), 30);
  const peaks = resonances(profile, 6371, 3, false).map(({ peak_Hz }, n) =>
    hour % 17 === 5 && n === 2 ? 'nan' : (peak_Hz + 0.01 * (n + 1) * random.normal()).toFixed(3),
  );
  return [new Date(Date.UTC(2020, 0, 1, hour)).toISOString().replace(':00.000', ''), ...peaks].join(',');
});
writeFileSync(
  'configs/stations/synthetic-modes.csv',
  [
    "# SYNTHETIC, not a measurement: the hybrid's peaks, with its ionosphere raised and lowered by 3 km each day.",
    'time,f1_Hz,f2_Hz,f3_Hz',
    ...rows,
    '',
  ].join('\n'),
);
