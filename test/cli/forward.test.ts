import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { shipped, workspace } from '../support/command.js';
import { referenceCases, relativeError } from '../support/reference.js';

it('forward --json has the keys and the values of the reference', async () => {
  const [reference] = referenceCases;
  const { stdout } = await workspace().run(
    'forward',
    'hybrid',
    '--frequencies',
    '8',
    '--resonances',
    '1',
    '--modes',
    '2',
    '--kernels',
    '--json',
  );
  const result = JSON.parse(stdout);
  expect(Object.keys(result)).toEqual(
    expect.arrayContaining(Object.keys(reference).filter((key) => key !== 'profile')),
  );
  expect(
    relativeError(result.propagation[0].nu, reference.propagation.find((row) => row.frequency_Hz === 8).nu),
  ).toBeLessThan(1e-6);
  expect(result.propagation[0].dnu_dlg_sigma).toHaveLength(100);
  expect(result.resonances[0].q).toBeCloseTo(reference.resonances[0].q, 3);
});

it('forward loads neither the pool nor plotting, and --no-report no plotting', async () => {
  const spy = `const fs = require('node:fs');
    const { readFileSync } = fs;
    fs.readFileSync = (path, ...rest) => {
      const text = readFileSync(path, ...rest);
      if (/\\.c?js$/.test(path))
        fs.appendFileSync('loaded.txt', path + (/vega-lite/.test(text) ? ' PLOTTING' : '') + '\\n');
      return text;
    };`;
  const loadedBy = async (...args) => {
    const space = workspace({ 'spy.cjs': spy });
    await space.start(args, ['--require', './spy.cjs']).ended;
    return space.read('loaded.txt');
  };
  const fit = ['fit', shipped('hybrid.yaml'), '--set', 'search.starts=1', '--workers', '1'];
  expect(await loadedBy('forward', 'hybrid')).not.toMatch(/piscina|PLOTTING/);
  expect(await loadedBy(...fit, '--no-report')).not.toMatch(/PLOTTING/);
  expect(await loadedBy(...fit)).toMatch(/piscina[^]*PLOTTING/);
});

it('reproduce agrees with the paper where it is right, and draws its figures', async () => {
  const space = workspace({ 'mine.csv': 'h_km,lg_sigma\n0,-14\n100,-3\n' });
  const { stdout, status } = await space.run('reproduce', 'mine.csv', '--out', 'r');
  const claims = Object.fromEntries(space.csv('r/claims.csv').map((claim) => [claim.quantity, claim]));
  expect(status).toBe(0);
  expect(claims['−Im ν at 76 Hz']).toMatchObject({ ours: expect.closeTo(0.861, 3), agrees: 'true' });
  expect(claims['V_I, integrated exactly (kV)']).toMatchObject({
    ours: expect.closeTo(203.9, 1),
    agrees: 'false',
  });
  expect(claims['V_I, summed as rectangles (kV)']).toMatchObject({
    ours: expect.closeTo(246.9, 1),
    agrees: 'true',
  });
  // The paper's 1.25 dB/Mm follows from its rounded ν, so the verdict does not name it.
  expect(stdout).toMatch(/Attenuation at 82 Hz.* 1\.256 +rounding/);
  expect(stdout.replaceAll('\n', ' ')).toMatch(
    /for the hybrid profile, to within rounding\. It finds a different value for “V_I, integrated exactly/,
  );
  expect(stdout).toMatch(/Cole-Pierce[^]*does not tabulate/);
  expect(readdirSync(space.path('r/figures')).filter((name) => /^figure-.*svg/.test(name))).toHaveLength(6);
  expect(space.read('r/figures/figure-2.svg')).toContain('>mine<');
});

it('compare gives the current at a held V_I', async () => {
  const space = workspace({
    'c.yaml': 'profile: { source: hybrid, disturbances: [{ kind: scale, factor: 2 }] }',
  });
  await space.run('compare', 'hybrid', 'c.yaml', '--out', 'r', '--no-report');
  expect(space.json('r/result.json').profiles[1].current_at_held_potential_pA_per_m2).toBeCloseTo(2.6, 9);
});

it('compare --geomagnetic leaves the hybrid isotropic beside other profiles', async () => {
  const space = workspace({ 'c.yaml': 'profile: { height_km: [0, 60, 110], lg_sigma: [-14, -8, -1] }' });
  const { stdout } = await space.run(
    'compare',
    'hybrid',
    'c.yaml',
    '--geomagnetic',
    '47000,60,90',
    '--no-report',
    '--json',
  );
  expect(JSON.parse(stdout).profiles.map(({ profile }) => profile.geomagnetic?.field_nT)).toEqual([
    undefined,
    47000,
  ]);
});
