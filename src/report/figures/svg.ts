import { plainText } from "../../result/document.js";
import type { Curve, Curves, Figure, HeatMap, Point } from "../../result/figure.js";
import { escapeHtml } from "../parts.js";
import { COLOURS, curveScales, DASHES, heatScales, numbered, RAMP, type Scale } from "./scale.js";
import { labelSvg, tickSvg } from "./svg-text.js";

const WIDTH = 520;
const FRAME = { left: 72, width: 424, height: 264 };
const BAR = { gap: 14, width: 12, room: 76 };
const LEGEND_LINE = 19;
const SHADES = 48;
/** A heat map is interpolated onto this many strips, each this many steps long. */
const STRIPS = 88;
const STEPS = 180;
const MARKS = [
  "m-3.4 0a3.4 3.4 0 1 0 6.8 0a3.4 3.4 0 1 0-6.8 0",
  "m-3-3h6v6h-6z",
  "m0-4 3.8 6.5h-7.6z",
  "m0-4.2 3.4 4.2-3.4 4.2-3.4-4.2z",
  "m-3-3 6 6m0-6-6 6",
  "m-4 0h8m-4-4v8",
  "m0 4 3.8-6.5h-7.6z",
  "m-3-3 6 6m0-6-6 6m-1-3h8",
];

const px = (value: number): string => String(Number(value.toFixed(2)));

/** Where a drawn value lies between the ends of its scale, from 0 to 1. */
function share({ log, from, to }: Scale, value: number): number {
  return log ? Math.log(value / from) / (Math.log(to) - Math.log(from)) : (value - from) / (to - from);
}

function text(x: number, y: number, anchor: string, content: string, isTurned: boolean = false): string {
  const place = isTurned ? `transform="translate(${px(x)} ${px(y)}) rotate(-90)"` : `x="${px(x)}" y="${px(y)}"`;
  return `<text ${place} text-anchor="${anchor}">${content}</text>`;
}

/** The frame, with its corner at the origin. `inside` is cut at its edges. */
function framed(x: Scale, y: Scale, width: number, inside: readonly string[]): string[] {
  const { height } = FRAME;
  const across = x.ticks.map(({ at, text: label }) => [width * share(x, at), label] as const);
  const up = y.ticks.map(({ at, text: label }) => [height * (1 - share(y, at)), label] as const);
  const ticks = [...across.map(([at]) => `M${px(at)} ${height}v4`), ...up.map(([at]) => `M0 ${px(at)}h-4`)];
  return [
    `<svg width="${width}" height="${height}" overflow="hidden">`,
    ...inside,
    "</svg>",
    `<path d="M0 0h${width}v${height}H0z${ticks.join("")}" fill="none" stroke="#000" stroke-width="0.8"/>`,
    ...across.map(([at, label]) => text(at, height + 19, "middle", tickSvg(label))),
    ...up.map(([at, label]) => text(-7, at + 4.5, "end", tickSvg(label))),
    text(width / 2, height + 39, "middle", labelSvg(x.label)),
    text(-54, height / 2, "middle", labelSvg(y.label), true),
  ];
}

function path(style: Curve["style"], index: number, points: readonly (Point | undefined)[], marked = points): string {
  const line = points
    .map((point, k) => (point ? `${points[k - 1] ? "L" : "M"}${px(point[0])} ${px(point[1])}` : ""))
    .join("");
  if (style === "region") return `<path d="${line}z" fill="#e6e6e6" stroke="#999" stroke-width="0.8"/>`;
  if (style === "reference")
    return `<path d="${line}" fill="none" stroke="#000" stroke-width="1.1" stroke-dasharray="1.2 2"/>`;
  const pen = `fill="none" stroke="#${COLOURS[index]}" stroke-linejoin="round"`;
  const dashes = DASHES[index]!.map((length) => px(1.3 * length)).join(" ") || "none";
  const marks = marked.map((point) => (point ? `M${px(point[0])} ${px(point[1])}${MARKS[index]}` : "")).join("");
  return (
    (style === "marks" ? "" : `<path d="${line}" ${pen} stroke-width="1.7" stroke-dasharray="${dashes}"/>`) +
    (style === "line" ? "" : `<path d="${marks}" ${pen} stroke-width="1.3"/>`)
  );
}

function curves(figure: Curves): { top: number; parts: string[] } {
  const [x, y] = curveScales(figure);
  const all = numbered(figure.curves);
  const placed = (point: Point | undefined): Point | undefined =>
    point && [FRAME.width * share(x, x.drawn(point[0])), FRAME.height * (1 - share(y, y.drawn(point[1])))];
  const entries = all.filter(({ label }) => label);
  const widest =
    46 +
    7.7 *
      Math.max(
        0,
        ...entries.map(
          ({ label }) =>
            labelSvg(label!)
              .replace(/<[^>]*>/g, "")
              .replace(/&#\d+;/g, "x").length,
        ),
      );
  const columns = Math.max(1, Math.min(entries.length, Math.floor(FRAME.width / widest)));
  const lines = Math.ceil(entries.length / columns);
  const legend = entries.map(({ label, style, index }, k) => {
    const left = Math.max(0, FRAME.width - columns * widest) / 2 + widest * (k % columns);
    const middle = LEGEND_LINE * (Math.floor(k / columns) - lines) + 4;
    const outline: Point[] = [
      [0, 0],
      [28, 0],
      [28, 9],
      [0, 9],
    ];
    const sample = outline
      .slice(0, style === "region" ? 4 : 2)
      .map(([dx, dy]): Point => [left + dx, middle + (style === "region" ? dy - 4.5 : 0)]);
    return path(style, index, sample, [[left + 14, middle]]) + text(left + 33, middle + 4.5, "start", labelSvg(label!));
  });
  const lined = all.map(({ style, index, points }) => path(style, index, points.map(placed)));
  return { top: 12 + LEGEND_LINE * lines, parts: [...framed(x, y, FRAME.width, lined), ...legend] };
}

function shade(level: number): string {
  const position = ((level + 0.5) / SHADES) * (RAMP.length - 1);
  const [low, high] = [RAMP[Math.floor(position)]!, RAMP[Math.floor(position) + 1]!];
  return `rgb(${low.map((part, k) => Math.round(part + (position % 1) * (high[k]! - part))).join(",")})`;
}

/** For each of `count` equal steps across the nodes, its cell and its place in that cell. */
function cellsOf(nodes: readonly number[], count: number): [cell: number, weight: number][] {
  return Array.from({ length: count }, (_, k) => {
    const at = nodes[0]! + ((k + 0.5) / count) * (nodes.at(-1)! - nodes[0]!);
    const cell = Math.min(
      nodes.length - 2,
      nodes.findLastIndex((node) => node <= at),
    );
    return [cell, (at - nodes[cell]!) / (nodes[cell + 1]! - nodes[cell]!)];
  });
}

function heat(figure: HeatMap): { top: number; parts: string[] } {
  const [x, y, value] = heatScales(figure);
  const [width, { height }] = [FRAME.width - BAR.room, FRAME];
  const runs = Array.from({ length: SHADES }, () => "");
  const across = cellsOf(figure.xs, STEPS);
  cellsOf(figure.ys, STRIPS).forEach(([j, v], strip) => {
    const along = (row: number, i: number, u: number): number =>
      (1 - u) * (figure.values[row]![i] ?? NaN) + u * (figure.values[row]![i + 1] ?? NaN);
    const levels = across.map(([i, u]) =>
      Math.floor(SHADES * share(value, value.drawn((1 - v) * along(j, i, u) + v * along(j + 1, i, u)))),
    );
    for (let start = 0, end = 1; start < STEPS; start = end++) {
      while (levels[end] === levels[start]) end += 1;
      if (!Number.isNaN(levels[start]))
        runs[Math.max(0, Math.min(SHADES - 1, levels[start]!))] +=
          `M${start} ${STRIPS - 1 - strip}h${end - start}v1H${start}z`;
    }
  });
  const field = [
    `<g transform="scale(${width / STEPS} ${height / STRIPS})" shape-rendering="crispEdges">`,
    ...runs.flatMap((run, level) => (run ? `<path d="${run}" fill="${shade(level)}"/>` : [])),
    "</g>",
  ];
  const [left, right] = [width + BAR.gap, width + BAR.gap + BAR.width];
  const bar = [
    ...runs.map(
      (_, level) =>
        `<rect x="${left}" width="${BAR.width}" height="${px(height * (1 - level / SHADES))}" fill="${shade(level)}"/>`,
    ),
    `<rect x="${left}" width="${BAR.width}" height="${height}" fill="none" stroke="#000" stroke-width="0.8"/>`,
    ...value.ticks.map(({ at, text: label }) =>
      text(right + 4, height * (1 - share(value, at)) + 4.5, "start", tickSvg(label)),
    ),
    text(right + 62, height / 2, "middle", labelSvg(value.label), true),
  ];
  return { top: 12, parts: [...framed(x, y, width, field), ...bar] };
}

/** The figure as an SVG element, which is also a whole file. Its caption is its title. */
export function figureSvg(figure: Figure): string {
  const { top, parts } = figure.kind === "curves" ? curves(figure) : heat(figure);
  const height = top + FRAME.height + 48;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="'Times New Roman', Times, serif" font-size="14">`,
    `<title>${escapeHtml(plainText(figure.caption))}</title>`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    `<g transform="translate(${FRAME.left} ${top})">`,
    ...parts,
    "</g>",
    "</svg>\n",
  ].join("\n");
}
