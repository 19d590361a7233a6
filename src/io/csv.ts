export type Cell = string | number | boolean | null | undefined;

/**
 * A cell that a spreadsheet shows as it is. Text that it would run as a formula gets the leading apostrophe
 * that marks text, and a number that is not finite is left empty.
 */
function csvCell(cell: Cell): string {
  if (typeof cell !== 'string')
    return cell == null || (typeof cell === 'number' && !Number.isFinite(cell)) ? '' : String(cell);
  const text =
    /^\s*[=+\-@]|^[\t\r]/.test(cell) && !/^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]|^[#%]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLine(cells: readonly Cell[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}

export function csvText(columns: readonly string[], rows: readonly (readonly Cell[])[]): string {
  return csvLine(columns) + rows.map(csvLine).join('');
}
