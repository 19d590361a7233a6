import { createRequire } from 'node:module';
import { Resvg } from '@resvg/resvg-js';

/** About 400 dots to the inch at the width of a journal's column. */
const ZOOM = 3;

/** The font comes with the package, as a server often has none with Greek letters. */
export function svgToPng(svg: string): Uint8Array {
  const fontFile = createRequire(import.meta.url).resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf');
  const font = { fontFiles: [fontFile], loadSystemFonts: false, defaultFontFamily: 'DejaVu Sans' };
  return new Resvg(svg, { font, fitTo: { mode: 'zoom', value: ZOOM } }).render().asPng();
}
