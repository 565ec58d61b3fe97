// Building the map's own elements. Text is only ever appended as text, so a name can never become markup.

const METRES = { m: 1, km: 1000, mi: 1609.344, ft: 0.3048 };

const CARD_PX = 275;
const ZOOM_BUTTONS_PX = 145;

const ICONS = {
  polygon: "M4 7 11 3l6 5-2 8H6Z",
  rectangle: "M3 5h14v10H3Z",
  circle: "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14Z",
  plus: "M10 4v12M4 10h12",
  barrier: "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14ZM6.5 10h7",
  frame: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
};

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

export function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

export function icon(name) {
  return svg("svg", { viewBox: "0 0 20 20", class: "icon" }, svg("path", { d: ICONS[name] }));
}

// As in map.css: a phone's width, at which an open card has the map to itself.
export function isNarrow() {
  return innerWidth <= 560;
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

function card(title, children) {
  return element("div", { className: "card" }, element("strong", {}, title), ...children);
}

// How far the tools and the credits reach into the map, from its top and from its bottom.
function margins(map) {
  const box = (selector) => map.getContainer().querySelector(selector).getBoundingClientRect();
  const under = box(".leaflet-control-attribution");
  return { top: (isNarrow() ? 0 : box(".top").bottom) + 8, bottom: map.getSize().y - under.top + 6 };
}

export function openPopup(map, latlng, title, ...children) {
  const { top, bottom } = margins(map);
  const padding = { autoPanPaddingTopLeft: [10, top], autoPanPaddingBottomRight: [isNarrow() ? 10 : 50, bottom] };
  const maxHeight = Math.max(160, map.getSize().y - top - bottom - 50);
  const options = { minWidth: CARD_PX, maxWidth: CARD_PX, maxHeight, offset: [0, -4], ...padding };
  return L.popup(options).setLatLng(latlng).setContent(card(title, children)).openOn(map);
}

// A card at the map's edge, where it does not hide the footprint or the path that it speaks of.
export function openAside(map, latlng, title, ...children) {
  if (isNarrow()) return openPopup(map, latlng, title, ...children);
  const { top, bottom } = margins(map);
  const maxHeight = Math.max(160, map.getSize().y - top - Math.max(bottom, ZOOM_BUTTONS_PX) - 30);
  map.panInside(latlng, { paddingBottomRight: [CARD_PX + 80, 0], animate: false });
  const options = { pane: "aside", minWidth: CARD_PX, maxWidth: CARD_PX, maxHeight, autoPan: false };
  return L.popup(options).setLatLng(latlng).setContent(card(title, children)).openOn(map);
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
