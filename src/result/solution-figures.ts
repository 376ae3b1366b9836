// The figures of any table of values: curves, their errors, and a heat map.
import { hasCode } from "../errors.js";
import { call, symbol } from "../expr/tree.js";
import { type Inline, inline } from "./document.js";
import { type Curve, type Figure, MAX_CURVES, type Point, valuesLabel } from "./figure.js";
import type { Row, Value } from "./result.js";

type Lists = Readonly<Record<string, readonly number[]>>;
type Choice = Readonly<Record<string, number>>;

/** One method's values, and the means to have them at other points. */
export interface Source {
  readonly label?: string;
  readonly rows: readonly Row[];
  sample(at: Lists): readonly Row[] | Promise<readonly Row[]>;
}

export interface Subject {
  readonly sources: readonly Source[];
  /** The variables of the unknowns. The other names of a row are parameters. */
  readonly variables: readonly string[];
  readonly evolution: string;
  /** Where the evolution starts, if the values reach back to there. */
  readonly origin: number | undefined;
  /** How many points a curve may cost. */
  readonly resolution: number;
  /** A parameter that gets a curve of its own, as ħ does. */
  readonly control?: string;
}

/** A list this long is drawn as it is. */
const DENSE = 30;
const HEAT_CELLS = 24;
const MAX_UNKNOWNS = 12;
/** A doubtful value is left out if its estimate would show, as this share of the height. */
const VISIBLE = 0.02;

const ascending = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
const modulus = (value: Value): number =>
  typeof value === "number" ? Math.abs(value) : Math.hypot(value.re, value.im);
const mapValues = <A, B>(
  record: Readonly<Record<string, A>>,
  change: (value: A, name: string) => B,
): Record<string, B> => Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
const without = <T>(record: Readonly<Record<string, T>>, names: readonly string[]): Record<string, T> =>
  Object.fromEntries(Object.entries(record).filter(([name]) => !names.includes(name)));
const where = (choice: Choice): Inline => (Object.keys(choice).length > 0 ? inline` at ${valuesLabel(choice)}` : []);

/** At most `count` of the values, with both ends. */
function spread(values: readonly number[], count: number): readonly number[] {
  if (values.length <= count) return values;
  return count < 2
    ? values.slice(-1)
    : Array.from({ length: count }, (_, k) => values[Math.round((k * (values.length - 1)) / (count - 1))]!);
}

export async function solutionFigures(subject: Subject): Promise<Figure[]> {
  const plotter = subject.sources.every(({ rows }) => rows.length > 0) ? new Plotter(subject) : undefined;
  return plotter ? plotter.figures() : [];
}

class Plotter {
  private readonly lists: Lists;
  private readonly unknowns: readonly string[];

  constructor(private readonly subject: Subject) {
    const { rows } = subject.sources[0]!;
    this.lists = mapValues(rows[0]!.at, (_, name) => ascending(rows.map(({ at }) => at[name]!)));
    this.unknowns = Object.keys(rows[0]!.values).slice(0, MAX_UNKNOWNS);
  }

  async figures(): Promise<Figure[]> {
    const { variables, evolution, control } = this.subject;
    const ranging = [...variables.filter((name) => name !== evolution), evolution].filter((name) => this.range(name));
    const [first = Object.keys(this.lists).findLast((name) => name !== control && this.range(name)), second] = ranging;
    return [
      ...(first ? await this.curves(first, ranging.length > 0) : []),
      ...(first && second ? await this.heat(first, second) : []),
      ...(control && this.range(control) ? await this.curves(control, false) : []),
    ];
  }

  private range(name: string): Point | undefined {
    const { evolution, origin } = this.subject;
    const list = this.lists[name] ?? [];
    const isFromOrigin = name === evolution && origin !== undefined && list.length < DENSE;
    const [from, to] = [isFromOrigin ? Math.min(origin, ...list) : list[0], list.at(-1)];
    return from !== undefined && to !== undefined && from < to ? [from, to] : undefined;
  }

  /** Points across a name's range. Some crowd at the origin, where t^α is steep. */
  private across(name: string, cells: number, isCrowded: boolean): readonly number[] {
    if (this.lists[name]!.length >= DENSE)
      return isCrowded ? spread(this.lists[name]!, 1000) : spread(this.lists[name]!, 2 * cells);
    const [from, to] = this.range(name)!;
    const early =
      isCrowded && name === this.subject.evolution && from === this.subject.origin ? [1 / 256, 1 / 16, 1 / 3] : [];
    const inner = [...early, ...Array.from({ length: cells - 1 }, (_, k) => k + 1)];
    return ascending([from, ...inner.map((k) => Number((from + ((to - from) * k) / cells).toPrecision(12))), to]);
  }

  /** The last time and the last value of a parameter, and the middle of space and of the control. */
  private usual(): Choice {
    const { variables, evolution, control } = this.subject;
    return mapValues(this.lists, (list, name) =>
      name === control || (variables.includes(name) && name !== evolution) ? list[list.length >> 1]! : list.at(-1)!,
    );
  }

  /** The rows at these lists. Where they cannot be computed, those of the table stand in. */
  private async rowsAt(source: Source, at: Lists): Promise<{ rows: readonly Row[]; isSparse: boolean }> {
    const isListed = Object.entries(at).every(([name, list]) =>
      list.every((value) => this.lists[name]!.includes(value)),
    );
    try {
      if (!isListed) return { rows: await source.sample(at), isSparse: false };
    } catch (error) {
      if (!hasCode(error, "input", "not-applicable", "singular", "limit", "not-converged")) throw error;
    }
    const sets = mapValues(at, (list, name) =>
      isListed || list.length <= MAX_CURVES ? new Set(list) : new Set(this.lists[name]),
    );
    return {
      rows: source.rows.filter((row) => Object.entries(sets).every(([name, set]) => set.has(row.at[name]!))),
      isSparse: !isListed,
    };
  }

  /** The names that tell the curves apart: the parameters that vary, or else one variable. */
  private family(abscissa: string): Lists {
    const { variables, sources, control } = this.subject;
    const varying = Object.keys(this.lists).filter(
      (name) => name !== abscissa && name !== control && this.lists[name]!.length > 1,
    );
    const parameters = varying.filter((name) => !variables.includes(name));
    let room = Math.floor(MAX_CURVES / sources.length);
    const chosen: Record<string, readonly number[]> = {};
    for (const name of parameters.length > 0 ? parameters : varying.slice(-1)) {
      if (room < 2) break;
      chosen[name] = spread(this.lists[name]!, parameters.length > 0 ? room : Math.min(room, 5));
      room = Math.floor(room / chosen[name].length);
    }
    return chosen;
  }

  private async curves(abscissa: string, withErrors: boolean): Promise<Figure[]> {
    const { sources, resolution, control } = this.subject;
    const family = this.family(abscissa);
    const fixed = without(this.usual(), [abscissa, ...Object.keys(family)]);
    const at = {
      ...mapValues(fixed, (value) => [value]),
      ...family,
      [abscissa]: this.across(abscissa, resolution, true),
    };
    const groups = new Map<string, { label: Inline; rows: Row[]; style: Curve["style"] }>();
    for (const source of sources) {
      const { rows, isSparse } = await this.rowsAt(source, at);
      for (const row of rows.toSorted((a, b) => a.at[abscissa]! - b.at[abscissa]!)) {
        const own = mapValues(family, (_, name) => row.at[name]!);
        const key = JSON.stringify([source.label, own]);
        const label = inline`${source.label ?? ""}${source.label && Object.keys(own).length > 0 ? ", " : ""}${valuesLabel(own)}`;
        if (!groups.has(key)) groups.set(key, { label, rows: [], style: isSparse ? "marks" : "line" });
        groups.get(key)!.rows.push(row);
      }
    }
    const all = [...groups.values()];
    const x = { label: [symbol(abscissa)] };
    const drawn = (pick: (row: Row) => number | undefined, style?: "reference", label?: string): Curve[] =>
      all
        .map((group) => ({
          style: style && group.style === "line" ? style : group.style,
          points: group.rows.map((row): Point | undefined =>
            pick(row) === undefined ? undefined : [row.at[abscissa]!, pick(row)!],
          ),
          ...(all.length > 1 && { label: group.label }),
        }))
        .filter(({ points }) => points.some(Boolean))
        .map((curve, k) =>
          label === undefined
            ? curve
            : { style: curve.style, points: curve.points, ...(k === 0 && { label: [label] }) },
        );

    return this.unknowns.flatMap((name) => {
      const rows = all.flatMap((group) => group.rows);
      const isDoubtful = doubtful(rows, name);
      // The ħ curve is drawn to show where the values go wrong; and a plot of nothing would hide the problem.
      const showsAll = abscissa === control || rows.every(isDoubtful);
      const isHidden = (row: Row): boolean => !showsAll && isDoubtful(row);
      const isLost = abscissa !== control && rows.every(isDoubtful);
      const note = isLost
        ? " All these values lie outside the trust region, and should not be believed."
        : trustNote(rows, isHidden);
      const isComplex = rows.some(({ values }) => typeof values[name] === "object");
      const figures = (isComplex ? (["re", "im"] as const) : [undefined]).map((key): Figure => {
        const part = (value: Value | undefined): number | undefined =>
          typeof value === "object" ? value[key ?? "re"] : key === "im" && value !== undefined ? 0 : value;
        const shown = key ? call(key, symbol(name)) : symbol(name);
        return {
          kind: "curves",
          name: [name, key, abscissa === control && control].filter(Boolean).join("-"),
          caption: inline`${shown} against ${symbol(abscissa)}${where(fixed)}.${note}`,
          x,
          y: { label: isLost ? inline`${shown}, outside the trust region` : [shown] },
          curves: [
            ...drawn((row) => (isHidden(row) ? undefined : part(row.values[name]))),
            ...drawn((row) => part(row.exact?.[name]), "reference", "exact"),
          ],
        };
      });
      const positive = (value: number | undefined): number | undefined =>
        value && Number.isFinite(value) ? value : undefined;
      const errors = withErrors ? drawn((row) => positive(row.error?.[name])) : [];
      const estimates = drawn(
        (row) => (row.error?.[name] === undefined ? undefined : positive(row.errorEstimate[name])),
        "reference",
        "estimate",
      );
      const error: Figure = {
        kind: "curves",
        name: `${name}-error`,
        caption: inline`The distance of ${symbol(name)} from the exact solution${where(fixed)}.`,
        x,
        y: { label: ["error"], log: true },
        curves: [...errors, ...estimates],
      };
      return [...figures, ...(errors.length > 0 ? [error] : [])];
    });
  }

  private async heat(across: string, up: string): Promise<Figure[]> {
    const fixed = without(this.usual(), [across, up]);
    // The first value of the order shows what is fractional about the solution.
    for (const name of Object.keys(fixed))
      if (![...this.subject.variables, this.subject.control].includes(name)) fixed[name] = this.lists[name]![0]!;
    const [source] = this.subject.sources;
    const cells = Math.max(HEAT_CELLS, Math.round(this.subject.resolution / 5));
    const at = {
      ...mapValues(fixed, (value) => [value]),
      [across]: this.across(across, cells, false),
      [up]: this.across(up, Math.round((2 * cells) / 3), false),
    };
    const { rows, isSparse } = await this.rowsAt(source!, at);
    if (isSparse) return [];
    const [xs, ys] = [across, up].map((name) => ascending(rows.map((row) => row.at[name]!))) as [number[], number[]];
    const byPlace = new Map(rows.map((row) => [`${row.at[across]} ${row.at[up]}`, row]));
    return this.unknowns.map((name) => {
      const isHidden = doubtful(rows, name);
      const isComplex = rows.some(({ values }) => typeof values[name] === "object");
      const shown = isComplex ? call("abs", symbol(name)) : symbol(name);
      const valueOf = (row: Row | undefined): number | undefined =>
        !row || isHidden(row) ? undefined : isComplex ? modulus(row.values[name]!) : (row.values[name] as number);
      return {
        kind: "heat",
        name: `${name}-map`,
        caption: inline`${shown}${source!.label ? ` by ${source!.label}` : ""} over ${symbol(across)} and ${symbol(up)}${where(fixed)}.${trustNote(rows, isHidden)}`,
        x: { label: [symbol(across)] },
        y: { label: [symbol(up)] },
        value: { label: [shown] },
        xs,
        ys,
        values: ys.map((y) => xs.map((x) => valueOf(byPlace.get(`${x} ${y}`)))),
      };
    });
  }
}

function doubtful(rows: readonly Row[], name: string): (row: Row) => boolean {
  const height = rows.reduce(
    (most, row) => (row.outsideTrustRegion ? most : Math.max(most, modulus(row.values[name]!))),
    0,
  );
  return (row) => row.outsideTrustRegion === true && !(row.errorEstimate[name]! <= VISIBLE * height);
}

function trustNote(rows: readonly Row[], isHidden: (row: Row) => boolean): string {
  if (rows.some(isHidden))
    return " Values outside the trust region are left out, unless their error estimates are too small to show.";
  const flagged = rows.filter((row) => row.outsideTrustRegion).length;
  return flagged > 0 ? ` Of the ${rows.length} values, ${flagged} lie outside the trust region.` : "";
}
