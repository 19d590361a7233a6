import type { Sketch } from './sketch.js';

export interface PageData {
  sketch: Sketch;
  /** What the reader said of the source. */
  warnings: string[];
}

/** The built page with its data in it. No "<" is left in the data, so no text of a user's can end its element. */
export function explorerHtml(template: string, data: PageData): string {
  return template.replace('"{{data}}"', () => JSON.stringify(data).replaceAll('<', '\\u003c'));
}
