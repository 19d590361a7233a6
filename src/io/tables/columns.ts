import { InputError } from '../../common/errors.js';
import { toDigits } from '../../common/numbers.js';
import { remembered } from '../../common/remembered.js';
import { listed } from '../../common/wording.js';
import { isErrorName, writtenUnit, type WrittenUnit } from '../../model/measurements/column-units.js';
import type { Column, ErrorColumn, TableHeader, TableOptions } from '../../model/measurements/data-source.js';
import { errorScale, LG_RATIO_SCALE, times, type ErrorScale } from '../../model/measurements/error-spec.js';
import { isFillValue, QUANTITIES, type Quantity } from '../../model/measurements/quantities.js';
import { sizeIn, unitOf, unitReadings, type Unit } from '../../model/measurements/units.js';
import { findColumn, meaningOf, wordsOf, type Meaning } from './column-names.js';
import type { Warn } from './encoding.js';

/** Heights without a unit are metres if they reach beyond this. */
const HIGHEST_PLAUSIBLE_KM = 2000;

/** These say where a value lies, and are never differences. */
const PLACES: readonly Quantity[] = ['height_km', 'frequency_Hz', 'mode'];

/** Rounded, so that 1100 m is the same double as 1.1 km. */
function scaled(cell: number, size: number): number {
  return size === 1 ? cell : toDigits(size * cell, 15);
}

/** The columns of a table, with their meanings and units. */
export abstract class Columns implements TableHeader {
  /** The columns that were read, or set aside. */
  readonly used = new Set<number>();
  isFromSpectra: boolean | undefined;
  private readonly aside = new Set<number>();
  /** Whether the values that are asked for next are differences between two profiles. */
  holdsDifferences: boolean;

  constructor(
    public columnNames: readonly string[],
    protected readonly options: TableOptions,
    readonly file: string,
    readonly warn: Warn,
  ) {
    this.holdsDifferences = options.minus !== undefined;
  }

  /** A column's numbers, or the first of them, where its name leaves something open. */
  abstract cells(column: number): readonly number[];

  find(name: string): number {
    return findColumn(this.columnNames, name, this.file);
  }

  setAside(column: number): void {
    this.aside.add(column);
    this.used.add(column);
  }

  /** The columns that were read, and not just set aside. */
  read(): number[] {
    return [...this.used].filter((column) => !this.aside.has(column));
  }

  /** Whether the option missing lists this number. */
  protected isGap(cell: number): boolean {
    const { missing } = this.options;
    return Array.isArray(missing) ? missing.includes(cell) : missing === cell;
  }

  columnsOf(...meanings: Meaning[]): number[] {
    return this.columnNames.flatMap((name, column) =>
      !this.aside.has(column) && meanings.some((meaning) => meaning === meaningOf(name)?.meaning)
        ? [column]
        : [],
    );
  }

  has(quantity: Quantity): boolean {
    return this.columnsOf(quantity).length > 0;
  }

  column(quantity: Quantity, which?: string | number): Column {
    const index = typeof which === 'string' ? this.find(which) : (which ?? this.onlyColumnOf(quantity));
    const name = this.columnNames[index];
    this.used.add(index);
    const isDifference = this.holdsDifferences && !PLACES.includes(quantity);
    const { unitSize: written, logBase } = this.unitOfColumn(index, quantity);
    if (isDifference && (quantity === 'lg_sigma') !== (logBase !== undefined))
      throw new InputError(
        logBase
          ? `${this.file}: the column "${name}" contains logarithms, but with minus it must contain differences of ${QUANTITIES[quantity].label} itself.`
          : `${this.file}: the column "${name}" contains σ, but with minus it must contain differences in lg σ. If it does, name it lg_sigma or set columns.`,
      );
    // The unit of σ drops out of a difference of its logarithms.
    const unitSize = isDifference && logBase ? 1 : written;
    const convert =
      quantity !== 'lg_sigma'
        ? (cell: number) => (logBase ? unitSize * logBase ** cell : scaled(cell, unitSize))
        : (cell: number) =>
            logBase ? cell * Math.log10(logBase) + Math.log10(unitSize) : Math.log10(scaled(cell, unitSize));
    return { index, name, quantity, unitSize, logBase, isDifference, convert };
  }

  errorScale(of: Column, decibelsPerDecade?: number): ErrorScale {
    if (of.isDifference && of.quantity === 'lg_sigma') return LG_RATIO_SCALE;
    const scale = errorScale(of.quantity, decibelsPerDecade);
    if (of.quantity !== 'spectrum') return scale;
    const sizeOf = remembered((plain) => {
      const { text = '', factor } = this.written(of.name, unitOf(''));
      const [size] = unitReadings(text).map((own) => sizeIn(plain, own));
      return size && size / factor;
    });
    return {
      ...scale,
      ofAmount: (amount, plain, value) =>
        scale.ofAmount(amount, plain, value) ?? times(amount, sizeOf(plain)),
    };
  }

  errorColumn(which: string | number, of: Column, scale = this.errorScale(of)): ErrorColumn {
    const index = typeof which === 'string' ? this.find(which) : which;
    const name = this.columnNames[index];
    if (index === of.index)
      throw new InputError(
        `${this.file}: the column "${name}" cannot contain both the values and their errors.`,
      );
    this.used.add(index);
    const written = this.written(name, unitOf(QUANTITIES[of.quantity].unit));
    const { text } = written;
    const size = text === undefined ? of.unitSize : (sizeIn(text, unitOf('S/m')) ?? 1);
    const factor = this.factorOf(name, written, of.quantity, size);
    const percent = text === undefined ? undefined : sizeIn(text, unitOf('%'));
    const logBase = written.logBase ?? (text === undefined ? of.logBase : undefined);
    const column = (convert: ErrorColumn['convert']): ErrorColumn => ({ index, name, convert });

    if (percent !== undefined)
      return column((cell, value) => scale.ofPercent(cell * percent * factor, value));
    if (text === undefined && / (rel|relative|frac|fractional) /.test(wordsOf(name)))
      return column((cell, value) => scale.ofPercent(100 * cell * factor, value));
    if (logBase && of.quantity === 'lg_sigma') return column((cell) => cell * Math.log10(logBase));
    if (logBase) return column((cell, value) => scale.ofPercent(100 * cell * Math.log(logBase), value));
    if (text === undefined && factor !== 1)
      throw new InputError(
        `${this.file}: the column "${name}" has a power of ten but no unit. Add the unit.`,
      );
    if (text === undefined)
      return of.quantity === 'lg_sigma'
        ? column((cell, lg) => scaled(cell, of.unitSize) / (10 ** lg * Math.LN10))
        : column((cell) => scaled(cell, of.unitSize));
    if (scale.ofAmount(1, text, 1) === undefined)
      throw new InputError(
        `${this.file}: the column "${name}" is in ${text}, but an error of ${QUANTITIES[of.quantity].label} takes % or ${scale.units}.`,
      );
    return column((cell, value) => scale.ofAmount(cell * factor, text, value) ?? NaN);
  }

  /** Names the columns among these that were not read. Those of errors come first, with their remedy. */
  warnOfUnused(columns: readonly number[]): void {
    if (this.isFromSpectra) return;
    const names = columns
      .filter((column) => !this.used.has(column))
      .map((column) => this.columnNames[column]);
    const quoted = (list: string[]): string => listed(list.map((name) => `"${name}"`));
    const [errors, others] = [names.filter(isErrorName), names.filter((name) => !isErrorName(name))];
    if (errors.length > 0)
      this.warn(
        `${this.file}: the errors in ${quoted(errors)} were not used. To use them, name their column in error_column or a similar key.`,
      );
    if (others.length > 0)
      this.warn(
        `${this.file}: ${others.length > 1 ? `the columns ${quoted(others)} were` : `the column ${quoted(others)} was`} not used.`,
      );
  }

  private onlyColumnOf(quantity: Quantity): number {
    const found = this.columnsOf(quantity);
    if (found.length === 1) return found[0];
    const names = this.columnNames.filter(
      (name, column) => name && (found.length === 0 || found.includes(column)),
    );
    const cause =
      found.length > 1 ? `several columns could be ${quantity}` : `no column is recognisable as ${quantity}`;
    throw new InputError(
      `${this.file}: ${cause} (${names.length > 0 ? `it has ${listed(names)}` : 'it has no header'}). Name the columns in the file, or set columns.`,
    );
  }

  written(name: string, expected: Unit): WrittenUnit {
    try {
      return writtenUnit(name, expected);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${this.file}: ${error.message}`) : error;
    }
  }

  /** What the power of ten in a name multiplies the cells by. Air conducts far less than 1 S/m, which settles it for σ. */
  private factorOf(name: string, written: WrittenUnit, quantity: Quantity, unitSize: number): number {
    const { factor, factorIsDoubtful } = written;
    const possible = [factor, toDigits(1 / factor, 15)].filter((one) => one * unitSize <= 1);
    if (quantity === 'lg_sigma' && possible.length === 1) {
      if (!factorIsDoubtful && possible[0] !== factor)
        this.warn(
          `${this.file}: the column "${name}" was read in units of ${(possible[0] * unitSize).toExponential(0)} S/m, because in S/m its values would be impossible for air.`,
        );
      return possible[0];
    }
    if (!factorIsDoubtful) return factor;
    throw new InputError(
      `${this.file}: the column "${name}" does not say whether its numbers are already multiplied by ${factor.toExponential(0)}, or must still be multiplied by it. Write the factor before the unit, as in "Ne (10^3 cm^-3)", in the file or with the option columns.`,
    );
  }

  private unitOfColumn(index: number, quantity: Quantity): Pick<Column, 'unitSize' | 'logBase'> {
    const { file, warn } = this;
    const name = this.columnNames[index];
    if (quantity === 'spectrum_dB') return { unitSize: 1 };
    if (quantity === 'spectrum') {
      const logarithm = / (lg|log|ln) /.exec(wordsOf(name))?.[1];
      return { unitSize: 1, logBase: logarithm === undefined ? undefined : logarithm === 'ln' ? Math.E : 10 };
    }
    const { label, unit } = QUANTITIES[quantity];
    const written = this.written(name, unitOf(unit));
    const { text, logBase, remark } = written;
    const size =
      text === undefined
        ? 1
        : (sizeIn(text, unitOf(unit)) ?? (unit ? undefined : sizeIn(text, unitOf('100 %'))));
    if (text !== undefined && quantity === 'lg_sigma' && sizeIn(text, unitOf('dex')) === 1)
      return { unitSize: 1, logBase: 10 };
    if (text !== undefined && size === undefined)
      throw new InputError(
        quantity === 'lg_sigma' && sizeIn(text, unitOf('Hz')) !== undefined
          ? `${file}: "${name}" may be σ in Gaussian units or σ/ε₀. Convert it to S/m, or for the first set columns with the name sigma_esu.`
          : `${file}: the column "${name}" is in ${text}, but ${label} ${unit ? `needs a unit like ${unit}` : 'has no unit'}. Correct the name, in the file or with the option columns.`,
      );
    const unitSize = (size ?? 1) * this.factorOf(name, written, quantity, size ?? 1);
    if (remark !== undefined)
      warn(`${file}: in the column "${name}", "${remark}" was taken as a remark, not as a unit.`);
    if (quantity === 'height_km') return { unitSize: this.heightUnit(index, text, unitSize), logBase };
    if (quantity === 'electron_density_per_m3' && text === undefined)
      warn(
        `${file}: the electron density has no unit and was read as m⁻³. If it is in cm⁻³, set columns to [height_km, ne_cm-3].`,
      );
    const isOpen = quantity === 'lg_sigma' && !logBase && text === undefined && unitSize === 1;
    return { unitSize, logBase: isOpen && this.holdsLgSigma(index) ? 10 : logBase };
  }

  /** For a column whose name gives neither a unit nor a logarithm. */
  private holdsLgSigma(index: number): boolean {
    const name = this.columnNames[index];
    if (this.holdsDifferences) return meaningOf(name)?.meaning !== 'sigma';
    const cells = this.cells(index).filter((cell) => !Number.isNaN(cell) && !isFillValue(cell));
    const isLog = 2 * cells.filter((cell) => cell < -1).length > cells.length;
    if (isLog || meaningOf(name)?.meaning !== 'sigma')
      this.warn(
        `${this.file}: column "${name}" was read as ${isLog ? 'lg σ' : 'σ in S/m'}, to judge by its sign. If that is wrong, set columns.`,
      );
    return isLog;
  }

  private heightUnit(index: number, text: string | undefined, written: number): number {
    const { height_unit: chosen } = this.options;
    if (chosen) {
      const size = chosen === 'm' ? 1e-3 : 1;
      if (text === undefined) return size * written;
      if (written !== size)
        this.warn(
          `${this.file}: the column "${this.columnNames[index]}" was read in ${chosen}, as height_unit says. Remove height_unit to use the unit in its name.`,
        );
      return size;
    }
    if (text !== undefined) return written;
    const highest = this.cells(index).reduce(
      (most, cell) => (cell > most && !isFillValue(cell) ? cell : most),
      0,
    );
    const unit = highest * written > HIGHEST_PLAUSIBLE_KM ? 'm' : 'km';
    this.warn(
      `${this.file}: the heights have no unit and reach ${highest * written}, so they were read as ${unit}. If that is wrong, set height_unit.`,
    );
    return (unit === 'm' ? 1e-3 : 1) * written;
  }
}
