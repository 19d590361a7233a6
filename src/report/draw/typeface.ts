import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import { openSync, type Font } from 'fontkit';
import { InputError } from '../../common/errors.js';
import { remembered } from '../../common/remembered.js';
import { isFontFile } from '../../io/files.js';

export interface FontFile {
  family: string;
  path: string;
  font: Font;
}

/** The chosen font, and the one that supplies the characters that it lacks. */
export interface Typeface {
  main: FontFile;
  spare: FontFile;
  /** For SVG, which names its fonts and does not contain them. */
  css: string;
}

/** These come with the package, as a server often has no font with Greek letters. */
const SHIPPED: Record<string, [file: string, similar: string]> = {
  sans: ['DejaVuSans', 'Verdana, sans-serif'],
  serif: ['DejaVuSerif', 'Georgia, serif'],
};

const FONT_FOLDERS = [
  ...['.fonts', '.local/share/fonts', 'Library/Fonts'].map((folder) => join(homedir(), folder)),
  ...['/usr/share/fonts', '/usr/local/share/fonts', '/Library/Fonts', '/System/Library/Fonts'],
  ...(process.env.WINDIR ? [join(process.env.WINDIR, 'Fonts')] : []),
];

const squeezed = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** The upright font of normal weight in a file, or else its first. Undefined if the file is no font. */
function fontIn(path: string): FontFile | undefined {
  try {
    const opened = openSync(path);
    const fonts = 'fonts' in opened ? opened.fonts : [opened];
    const font = fonts.find(isRegular) ?? fonts[0];
    // The name goes into markup.
    return { family: (font.familyName ?? 'Unnamed').replace(/[^\p{L}\p{N} -]/gu, ''), path, font };
  } catch {
    return undefined;
  }
}

function isRegular({ subfamilyName }: Font): boolean {
  return /^(regular|book|roman|normal)$/i.test(subfamilyName ?? '');
}

function installed(name: string): FontFile | undefined {
  // Opening every font would take seconds. A font's file begins as its name does.
  const start = squeezed(name).slice(0, 3);
  for (const folder of FONT_FOLDERS.filter((path) => existsSync(path)))
    for (const file of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()) {
      const found =
        isFontFile(file) && squeezed(basename(file)).startsWith(start) && fontIn(join(folder, file));
      if (found && squeezed(found.family) === squeezed(name) && isRegular(found.font)) return found;
    }
  return undefined;
}

const shipped = remembered((file) =>
  fontIn(createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${file}.ttf`)),
);

export function typefaceOf(name = 'sans'): Typeface {
  const own = Object.entries(SHIPPED).find(([word, [file]]) =>
    [word, file.toLowerCase()].includes(squeezed(name)),
  )?.[1];
  const main = own ? shipped(own[0]) : isFontFile(name) ? fontIn(name) : installed(name);
  const spare = shipped(SHIPPED.sans[0]);
  if (!main || !spare)
    throw new InputError(
      isFontFile(name)
        ? `The font ${name} ${existsSync(name) ? 'is not a TrueType or OpenType font' : 'does not exist'}.`
        : `No installed font is named "${name}". Use ${Object.keys(SHIPPED).join(' or ')}, or give the path of a .ttf or .otf file.`,
    );
  return { main, spare, css: `'${main.family}', ${own?.[1] ?? 'sans-serif'}` };
}
