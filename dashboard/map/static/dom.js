// Building the map's own elements. Text is only ever appended as text, so a name can never become markup.

const METRES = { m: 1, km: 1000, mi: 1609.344, ft: 0.3048 };

const ICONS = {
  polygon: "M4 7 11 3l6 5-2 8H6Z",
  rectangle: "M3 5h14v10H3Z",
  circle: "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14Z",
  plus: "M10 4v12M4 10h12",
  frame: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
};

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

export function icon(name) {
  const make = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  const [svg, path] = [make("svg"), make("path")];
  svg.setAttribute("viewBox", "0 0 20 20");
  path.setAttribute("d", ICONS[name]);
  svg.append(path);
  return svg;
}

export function button(label, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, label);
}

export function iconButton(name, title, onclick) {
  return button(icon(name), onclick, { title, ariaLabel: title });
}

export function field(label, input) {
  return element("label", { className: "field" }, element("span", {}, label), input);
}

export function facts(pairs) {
  return element("dl", {}, ...pairs.flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)]));
}

export function row(...children) {
  return element("div", { className: "row" }, ...children);
}

// A box over the map, whose clicks and scrolling are its own.
export function panel(tag, className, ...children) {
  const node = element(tag, { className: `panel ${className}` }, ...children);
  L.DomEvent.disableClickPropagation(node).disableScrollPropagation(node);
  return node;
}

export function addControl(map, position, node) {
  Object.assign(L.control({ position }), { onAdd: () => node }).addTo(map);
}

export function openPopup(map, latlng, title, ...children) {
  const content = element("div", { className: "card" }, element("strong", {}, title), ...children);
  // The padding keeps it clear of the tools along the top.
  const options = { minWidth: 275, maxWidth: 275, offset: [0, -4], autoPanPaddingTopLeft: [10, 100] };
  return L.popup(options).setLatLng(latlng).setContent(content).openOn(map);
}

export function shortUnit(miles) {
  return miles ? { name: "ft", metres: METRES.ft } : { name: "m", metres: METRES.m };
}

export function formatLength(metres, miles) {
  const [small, large] = miles ? ["ft", "mi"] : ["m", "km"];
  const unit = metres / METRES[small] < 999.5 ? small : large;
  return `${Number((metres / METRES[unit]).toPrecision(3))} ${unit}`;
}

export function formatPosition(lon, lat) {
  return `${lat.toFixed(6)}, ${lon.toFixed(6)}`;
}

// Longitude and latitude to about a centimetre, on the real world rather than one of its copies.
export function lonLat(latlng) {
  const { lng, lat } = latlng.wrap();
  return [Number(lng.toFixed(7)), Number(lat.toFixed(7))];
}

// Diagonal lines, so that a kind of ground can be told without its colour.
export function hatching(colour, { crossed = false } = {}) {
  const context = element("canvas", { width: 9, height: 9 }).getContext("2d");
  Object.assign(context, { fillStyle: colour, strokeStyle: colour, globalAlpha: 0.14, lineWidth: 1.1 });
  context.fillRect(0, 0, 9, 9);
  context.globalAlpha = 0.9;
  context.stroke(new Path2D(`M0 9 9 0M-1 1 1-1M8 10 10 8${crossed ? "M0 0 9 9" : ""}`));
  return context.createPattern(context.canvas, "repeat");
}
