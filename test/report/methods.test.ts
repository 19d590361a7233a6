import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'yaml';
import { expect, it } from 'vitest';
import { mapInProcess } from '../../src/common/tasks.js';
import { runFit } from '../../src/inverse/fit.js';
import { readConfig } from '../../src/io/config/load.js';
import { disk } from '../../src/io/disk.js';
import { storedMethods } from '../../src/library/methods.js';
import { markdownText } from '../../src/report/markup.js';
import { Credits } from '../../src/report/methods/credits.js';
import { methodsFiles } from '../../src/report/methods/methods.js';
import { softwareWork, WORKS } from '../../src/report/methods/works.js';
import { ROOT, shipped, workspace } from '../support/command.js';
import { RELEASED_RUNS } from '../support/released-runs.js';

const GROUND = {
  profile: {
    ground_lg_sigma: { start: -13, min: -15, max: -12, prior: { mean: -13.5, sd: 2 } },
    layers: [{ name: 'air', top_km: 100, scale_height_km: 4 }],
  },
  targets: [{ kind: 'conductivity', height_km: 0, lg_sigma: -14, error: 0.1 }],
  search: { starts: 1, seed: 77 },
};
const keysIn = (bibtex) => [...bibtex.matchAll(/^@\w+\{(\w+),/gm)].map(([, key]) => key);

async function methodsOfFit(source, overrides = []) {
  const { config } = readConfig(source, { files: disk, warn: () => undefined, overrides });
  const files = methodsFiles(await runFit(config, { map: mapInProcess }), config);
  return { text: files['methods.md'], bibtex: files['references.bib'] };
}

it('says what a fit did, and cites nothing that it did not use', async () => {
  const { text, bibtex } = await methodsOfFit(GROUND);
  for (const words of [
    'the scale height of the layer “air” at 4 km',
    'lg σ at the ground (normal, −13.5 ± 2, bounded from −15 to −12)',
    'lg σ at 0 km (−14 ± 0.1)',
    'from 1 starting point (random seed 77)',
    'The best fit converged',
  ])
    expect(text).toContain(words);
  expect(text).not.toMatch(/full-wave|current density|assumed/);
  expect(keysIn(bibtex)).toEqual(['kneefit']);
});

it('tells assumed targets from the others, and says that a fit did not converge', async () => {
  const { text, bibtex } = await methodsOfFit(shipped('hybrid.yaml'), [
    'search.starts=1',
    'search.max_iterations=1',
  ]);
  const [measured, assumed] = text.split('3 targets that were assumed and not measured');
  expect(measured).toContain('the attenuation at 76 Hz (1.08 ± 0.27 dB/Mm; after Bannister, 1999)');
  expect(measured).toContain('0.5% in the real part and 2% in the imaginary part');
  expect(assumed).toContain('magnetic height at 8 Hz (95 ± 3 km');
  expect(text).toContain('**The fit did not converge.**');
  expect(text).not.toContain('fit converged');
  expect(keysIn(bibtex)).toEqual([
    'bannister1999',
    'ishaq1977',
    'kneefit',
    'kudintseva2016',
    'nickolaenko2008',
  ]);
});

it('keeps a user’s cite as text, and makes no entry of it', async () => {
  const cite = 'Bannister (1999) }\n@article{x, <b>*bold*</b> [link](y)';
  const { text, bibtex } = await methodsOfFit({ ...GROUND, targets: [{ ...GROUND.targets[0], cite }] });
  const shown = 'Bannister (1999) } \\@article{x, \\<b\\>\\*bold\\*\\</b\\> \\[link\\](y)';
  expect(text).toContain(`after ${shown}`);
  expect(text).toContain(`has no entry for “${shown}”`);
  expect(keysIn(bibtex)).toEqual(['kneefit']);
  fc.assert(
    fc.property(fc.string(), (given) => {
      expect(markdownText(given).replace(/\\(.)/g, '$1')).toBe(given);
      expect(markdownText(given).replace(/\\./g, '')).not.toMatch(/[*`<[$\\]|(^|\W)_/);
    }),
    { seed: 1 },
  );
});

it('has an entry for what the shipped configs cite, but for two sources', () => {
  const credits = new Credits();
  for (const name of readdirSync(shipped(''), { recursive: true }).filter((file) => file.endsWith('.yaml')))
    for (const { cite } of parse(readFileSync(shipped(name), 'utf8')).targets ?? [])
      if (cite) credits.given(cite);
  expect([...credits.lacking]).toEqual(['Kulak and Mlynarczyk (2013)', 'the Sanguine tests']);
});

it.each([
  ['fit', /The best fit converged/, []],
  ['sample', /Metropolis-Hastings[^]*The chains converged/, ['vehtari2021']],
  ['sweep', /We varied “/, []],
  ['sweep-shards/1', /only part 1 of 2/, []],
  ['series', /Each record gave the ionospheric potential/, []],
  ['compare', /the hybrid profile of/, ['ishaq1977', 'kudintseva2016']],
])('describes the %s of kneefit 0.2.0', async (name, words, keys) => {
  const space = workspace(RELEASED_RUNS);
  const files = await storedMethods(space.path(name), space.json(`${name}/result.json`), expect.unreachable);
  expect(files['methods.md']).toMatch(words);
  expect(files['methods.md']).toContain('kneefit 0.2.0 or earlier');
  expect(files['methods.md']).not.toMatch(/undefined|NaN|may have been changed/);
  expect(keysIn(files['references.bib'])).toEqual(expect.arrayContaining(keys));
});

it('cites no model of the Earth for a comparison on another planet', () => {
  const onMars = { ...workspace(RELEASED_RUNS).json('compare/result.json'), radius_km: 3390 };
  expect(Object.values(methodsFiles(onMars)).join()).not.toMatch(/ishaq/i);
});

it('is written with the run and again by report, which keeps an edit and trusts no changed config', async () => {
  const space = workspace({ 'c.yaml': GROUND });
  await space.run('fit', 'c.yaml', '--out', 'r', '--no-report', '--workers', '1');
  const written = [space.read('r/methods.md'), space.read('r/references.bib')];
  expect(Object.keys(space.json('r/kneefit-files.json').sha256)).toEqual(
    expect.arrayContaining(['methods.md', 'references.bib']),
  );
  space.write('r/methods.md', 'mine');
  rmSync(space.path('r/references.bib'));
  await space.run('report', 'r');
  expect([space.read('r/methods.md'), space.read('r/references.bib')]).toEqual(written);
  expect(space.read('r/methods.kept.md')).toBe('mine');

  space.write('r/config.yaml', space.read('r/config.yaml').replace('sd: 2', 'sd: 3'));
  const warnings = [];
  expect(
    await storedMethods(space.path('r'), space.json('r/result.json'), (text) => warnings.push(text)),
  ).toEqual({});
  expect(warnings.join()).toMatch(/was changed after the run/);
});

it('CITATION.cff names the software and the paper as the runs do', () => {
  const { title, authors, references } = parse(readFileSync(join(ROOT, 'CITATION.cff'), 'utf8'));
  expect({ title, authors: authors.map(({ name }) => name) }).toMatchObject({
    title: softwareWork('').title,
    authors: softwareWork('').authors,
  });
  expect(references[0]).toMatchObject({ title: WORKS.kudintseva2016.title, doi: WORKS.kudintseva2016.doi });
});
