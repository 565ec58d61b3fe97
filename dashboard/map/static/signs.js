// What a look comes to on screen: a marker, paint for a shape, and its symbol in the legend.

import { element, svg } from "./dom.js";
import { paintPath } from "./shapes.js";

// Looks are measured in millimetres of paper.
export const PX_PER_MM = 5.5;
const TAG_PX = 24;
const LONGEST_TAG = 10;
// A pattern's side divides that of a tile, so that it runs on from one to the next.
const HATCH_PX = 8;
// The box that holds any sign with its white rim, in radii.
const HALF_BOX = 1.7;
const signs = {};

// Takes the outlines that all maps share: for each sign, lists of corners to fill, to stroke, and to fill in white.
export function learnSigns(outlines) {
  const path = (lines) => lines.map((line) => `M${line.join(" ")}`).join("");
  for (const [name, { fills, strokes, holes }] of Object.entries(outlines)) signs[name] = [fills, strokes, holes].map(path);
}

// From the bottom up: a path, and a paint for it.
function partsOf({ sign, colour }) {
  const [fills, strokes, holes] = signs[sign];
  return [
    [fills, { stroke: "white", width: 0.4 }],
    [strokes, { stroke: "white", width: 0.9 }],
    [fills, { fill: colour }],
    [strokes, { stroke: colour, width: 0.5 }],
    [holes, { fill: "white" }],
  ].filter(([path]) => path);
}

function signOf(look, radiusPx) {
  const size = 2 * HALF_BOX * radiusPx;
  const parts = partsOf(look).map(([d, { fill = "none", stroke = "none", width = 0 }]) => svg("path", { d, fill, stroke, "stroke-width": width }));
  return svg("svg", { width: size, height: size, viewBox: `${-HALF_BOX} ${-HALF_BOX} ${2 * HALF_BOX} ${2 * HALF_BOX}`, "stroke-linejoin": "round" }, ...parts);
}

// A sign for canvas tiles, drawn once, since copying it is several times quicker than drawing it again.
export function stamp(look, radiusPx) {
  const size = 2 * Math.ceil(HALF_BOX * radiusPx);
  const side = Math.ceil(size * devicePixelRatio);
  const context = element("canvas", { width: side, height: side }).getContext("2d");
  context.setTransform((radiusPx * side) / size, 0, 0, (radiusPx * side) / size, side / 2, side / 2);
  for (const [path, paint] of partsOf(look)) paintPath(context, new Path2D(path), paint);
  return (target, x, y) => target.drawImage(context.canvas, Math.round(x - size / 2), Math.round(y - size / 2), size, size);
}

// A marker's icon. A tagged one holds its label, or the end of a long one, since that is where ids differ.
export function markerIcon(look, className, label = "") {
  if (!look.tagged) {
    const html = signOf(look, look.width * PX_PER_MM);
    const size = Number(html.getAttribute("width"));
    return L.divIcon({ html, className: `mark ${className}`, iconSize: [size, size] });
  }
  // The end of an id tells it from others. A hole's label is no id.
  const text = label.length > LONGEST_TAG && className !== "hole" ? `…${label.slice(1 - LONGEST_TAG)}` : label;
  const html = element("span", { className: `tag sign-${look.sign}` }, text);
  html.style.setProperty("--colour", look.colour);
  return L.divIcon({ html, className: `mark ${className}`, iconSize: [Math.max(TAG_PX, 8 * text.length + 6), TAG_PX] });
}

// Lines over a tint, so that a kind of ground can be told without its colour.
export function hatching({ colour, opacity, hatch }) {
  const context = element("canvas", { width: HATCH_PX, height: HATCH_PX }).getContext("2d");
  Object.assign(context, { fillStyle: colour, globalAlpha: opacity }).fillRect(0, 0, HATCH_PX, HATCH_PX);
  Object.assign(context, { strokeStyle: hatch, globalAlpha: 0.6 }).stroke(new Path2D("M0 8 8 0M-1 1 1-1M7 9 9 7"));
  return context.createPattern(context.canvas, "repeat");
}

export function symbolOf(look) {
  const { colour, dashed, hatch, opacity, sign, width } = look;
  // A tagged marker is round to hold its label, so a ring stands for a diamond's corners.
  if (look.tagged && sign === "diamond") {
    return svg("svg", { width: 17, height: 17 }, ...[7.5, 4].map((r) => svg("circle", { cx: 8.5, cy: 8.5, r, stroke: colour, fill: r > 4 ? "white" : colour })));
  }
  if (sign) return signOf(look, 5);
  const line = { stroke: colour, "stroke-width": width * PX_PER_MM, "stroke-dasharray": dashed ? "4 2" : "none" };
  const mark = opacity ? svg("path", { d: "M1 2h15v12H1Z", fill: colour, "fill-opacity": opacity, ...line }) : svg("path", { d: "M0 8h17", ...line });
  return svg("svg", { width: 17, height: 16 }, mark, hatch && svg("path", { d: "M1 9 8 2M3 14 15 2M10 14l6-6", stroke: hatch }));
}
