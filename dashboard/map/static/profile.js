// The ground under a path, drawn from the side, with the line of sight and the point that decides it.

import { formatLength, shortUnit, svg } from "./dom.js";

const [WIDTH, HEIGHT] = [275, 120];
const [LEFT, RIGHT, TOP, BOTTOM] = [44, 268, 10, 104];

function shortened(name, most) {
  return name.length > most ? `${name.slice(0, most - 1)}…` : name;
}

// `path` has `distances` from the mast and `heights` of the ground, the line of `sight`, and any `ridge` that blocks it.
// A link's also has `treetops`, the lower edge of its `fresnel` zone, its `tightest` point, and a mast at its far end.
export function profileChart({ distances, heights, treetops, sight, fresnel, ridge, tightest, mastName, farName }, { colours, miles }) {
  const length = distances.at(-1);
  const low = Math.min(...heights, ...(fresnel ?? []));
  const high = Math.max(...(treetops ?? heights), ...sight);
  const x = (distance) => LEFT + ((RIGHT - LEFT) * distance) / (length || 1);
  const y = (height) => BOTTOM - 6 - ((BOTTOM - 6 - TOP) * (height - low)) / (high - low || 1);
  const line = (points, style) => svg("polyline", { points: points.join(" "), fill: "none", ...style });
  const text = (at, baseline, anchor, words, style) => svg("text", { x: at, y: baseline, "text-anchor": anchor, ...style }, words);
  const unit = shortUnit(miles);
  const level = (height) => text(LEFT - 4, y(height) + 3, "end", `${Math.round(height / unit.metres)} ${unit.name}`);
  const along = (values) => distances.map((distance, index) => [x(distance), y(values[index])]);
  const under = (values, fill) => line([[LEFT, BOTTOM], ...along(values), [RIGHT, BOTTOM]], { fill });
  const mast = (at, index) => line([[at, y(heights.at(index))], [at, y(sight.at(index))]], { stroke: colours.station_up, "stroke-width": 3 });
  const peak = ridge && [x(ridge.distance), y(ridge.height)];
  const tight = tightest && [x(tightest.distance), y(tightest.height)];
  const colour = tightest?.clear ? colours.ink : colours.closure;
  return svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, class: "profile", role: "img", "aria-label": `The ground from ${mastName} to ${farName ?? "this place"}` },
    treetops && under(treetops, "#c5dcb8"),
    under(heights, "#ddd6c6"),
    line(along(heights), { stroke: colours.muted }),
    fresnel && line([...along(sight), ...along(fresnel).reverse()], { fill: colours.station_up, "fill-opacity": 0.3, stroke: colours.station_up, "stroke-width": 0.6, class: "fresnel" }),
    mast(LEFT, 0),
    line(along(sight), { stroke: colours.ink, "stroke-width": 1.3, "stroke-dasharray": "5 3" }),
    farName ? mast(RIGHT, -1) : svg("circle", { cx: RIGHT, cy: y(sight.at(-1)), r: 2.5, fill: colours.ink }),
    peak && svg("path", { d: `M${peak[0]} ${peak[1] - 9}l5 9h-10Z`, fill: colours.station_down, class: "peak" }),
    tight && svg("circle", { cx: tight[0], cy: tight[1], r: 3.5, fill: "white", stroke: colour, "stroke-width": 1.8, class: "tightest" }),
    tight && text(Math.min(Math.max(tight[0], LEFT + 55), RIGHT - 55), Math.min(tight[1] + 16, BOTTOM - 2), "middle", tightest.words, { fill: colour, class: "halo" }),
    level(high),
    level(low),
    text(LEFT, HEIGHT - 3, "start", shortened(mastName, farName ? 14 : 22)),
    text(RIGHT, HEIGHT - 3, "end", `${shortened(farName ?? "here", 14)}, ${formatLength(length, miles)}`),
  );
}
