import { InputError } from '../common/errors.js';
import { stepsThrough } from '../common/numbers.js';
import { FORMAT_VERSION } from '../inverse/result.js';
import { configYaml } from '../io/config/write.js';
import { tooLarge, type Files } from '../io/files.js';
import { LIMITS } from '../io/limits.js';
import { isYaml } from '../io/profile-source.js';
import { profileFromNodes, topKm, withNodesAt } from '../profile/nodes.js';
import { appendixRows, formatAppendix, profileCsv } from '../report/appendix.js';
import { html } from './dom.js';
import { configOf, nodesOf, type Sketch } from './sketch.js';

const RUN = 'run';
const lastPart = (path: string): string => path.split(/[\\/]/).findLast(Boolean) ?? path;

/** Files picked together, found by their names alone, and the one among them to open. */
export async function pickedFiles(picked: readonly File[]): Promise<{ files: Files; source: string }> {
  const contents = new Map<string, Uint8Array>();
  for (const file of picked)
    contents.set(file.name, new Uint8Array(await file.slice(0, LIMITS.tableBytes + 1).arrayBuffer()));
  const holdsRun = contents.has('config.yaml') && contents.has('result.json');
  const files: Files = {
    read(path, maxBytes) {
      const bytes = contents.get(lastPart(path));
      if (!bytes)
        throw new InputError(
          `There is no file ${path}. A page sees only the files that it is given: open them all at once.`,
        );
      if (bytes.length > maxBytes) throw tooLarge(path, maxBytes);
      return bytes;
    },
    exists: (path) => contents.has(lastPart(path)),
    isFolder: (path) => holdsRun && !contents.has(lastPart(path)) && !/\.\w+$/.test(path),
    beside: (_, name) => name,
  };
  const configs = [...contents.keys()].filter(isYaml);
  const isNamedByAnother = (name: string): boolean =>
    configs.some(
      (other) =>
        other !== name &&
        new RegExp('^[^#]*' + name.replace(/\W/g, '.'), 'm').test(
          new TextDecoder().decode(contents.get(other)),
        ),
    );
  const own = configs.filter((name) => !(holdsRun && name === 'config.yaml'));
  return {
    files,
    source: own.find((name) => !isNamedByAnother(name)) ?? (holdsRun ? RUN : (configs[0] ?? picked[0].name)),
  };
}

/** The name and the text of each file that the page can save. Throws an InputError if the sketch is no profile. */
export function savedFile(sketch: Sketch, what: string): [name: string, text: string] {
  const { heightsKm, lgSigma } = nodesOf(sketch);
  const profile = profileFromNodes(heightsKm, lgSigma);
  // With the knees among its rows, the table is the very same profile.
  if (what === 'csv')
    return [
      'profile.csv',
      profileCsv(profile, withNodesAt(profile, stepsThrough(0, topKm(profile), 1)).heightsKm),
    ];
  if (what === 'appendix')
    return ['appendix.txt', formatAppendix(appendixRows(profile), 'paper', sketch.setting.name)];
  const comment =
    'Saved from the kneefit explorer. Its one start repeats "Fit from here"; raise search.starts to look for other minima.';
  return ['kneefit.yaml', configYaml({ format_version: FORMAT_VERSION, ...configOf(sketch) }, comment)];
}

export function download(name: string, text: string): void {
  const url = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  html('a', { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
