// Draws the plan. Coordinates are metres in each region's own plane, so the poles and the 180th meridian
// need no care here.
const PIXELS_PER_MM = 4;
// With footprints smaller than this on screen, neighbouring ids would overlap.
const TAGGED_RADIUS_PX = 15;
// Where a pin is tried, in its own widths and heights from its site, until it hides no other.
const STEPS_ASIDE = [[0, 0], ...[1, 2, 3].flatMap((far) => [[0, -far], [0, far], [far, 0], [-far, 0], [far, -far], [-far, far]])];
const MOST_NAMES = 70;
const LETTER_PX = 6.5;

const toBounds = ([left, bottom, right, top]) => L.latLngBounds([bottom, left], [top, right]);
const toPoints = (flat) => Array.from({ length: flat.length / 2 }, (_, at) => [flat[2 * at + 1], flat[2 * at]]);
const toPlace = ([x, y]) => [y, x];
const pixelsPerMetre = () => 2 ** map.getZoom();

const layersOf = (within) => Object.entries(within.layers).map(([name, items]) => [plan.looks[name], items, name]);
const isShown = (name) => plan.looks[name].shown === "always" || switchedOn.has(name);

// Each mast's own marker, by its number.
const markers = new Map();
for (const [look, items] of plan.regions.flatMap(layersOf)) {
  if (look.tagged && look.shown === "always") items.forEach((item) => markers.set(item.mast, item));
}
const markerOfMast = (number) => markers.get(number);

// Shows an item's card and all that belongs to its mast; with no item, the plan again.
function choose(item, look) {
  chosen.clearLayers();
  chosenMast = item?.mast || null;
  let steps = [];
  for (const [itsLook, items] of layersOf(region)) {
    for (const { lines, card } of items.filter(({ mast, lines }) => mast === chosenMast && lines)) {
      shapeOf(lines, { ...itsLook, width: 0.3 + 2 * itsLook.width }).addTo(chosen);
      if (card?.[3].length && item === markerOfMast(chosenMast)) steps = card[3];
    }
  }
  showCard(item && (item.card ?? [item.label || look.label, [], []]), item?.card?.[3].length ? item.card[3] : steps, () => choose());
  drawLabels();
}

function drawSign(pen, look, x, y, size) {
  const [fills, strokes, holes] = plan.outlines[look.sign].map((lines) => {
    const path = new Path2D();
    for (const line of lines) line.forEach(([across, down], step) => path[step ? "lineTo" : "moveTo"](x + across * size, y + down * size));
    return path;
  });
  pen.save();
  pen.setLineDash([]);
  Object.assign(pen, { globalAlpha: 1, lineJoin: "round", strokeStyle: "#fff", fillStyle: look.colour, lineWidth: 0.6 * size });
  pen.stroke(fills);
  pen.stroke(strokes);
  pen.fill(fills);
  Object.assign(pen, { strokeStyle: look.colour, fillStyle: "#fff", lineWidth: 0.4 * size });
  pen.stroke(strokes);
  pen.fill(holes);
  pen.restore();
}

// Extends Leaflet's canvas circle, which brings clicks and redrawing, with the markers' shapes.
const Sign = L.CircleMarker.extend({
  _updatePath() {
    if (!this._renderer._drawing || this._empty()) return;
    const { look } = this.options;
    const full = look.tagged ? 3 : 5 * look.width;
    // The smallest markers are the most numerous, and shrink as the map does.
    const size = look.width > 1 ? full : Math.max(1.5, Math.min(full, (plan.radius_m * pixelsPerMetre()) / 4));
    drawSign(this._renderer._ctx, look, this._point.x, this._point.y, size);
  },
});

const tintOf = (look) => look.colour + Math.round(look.opacity * 255).toString(16).padStart(2, "0");

// Leaflet hands `fillColor` to the canvas as it is, so a pattern will do.
function hatchOf(look) {
  const pen = Object.assign(add(null, "canvas"), { width: 8, height: 8 }).getContext("2d");
  Object.assign(pen, { fillStyle: tintOf(look), strokeStyle: look.hatch });
  pen.fillRect(0, 0, 8, 8);
  pen.stroke(new Path2D("M 0 8 L 8 0"));
  return pen.createPattern(pen.canvas, "repeat");
}

function optionsOf(look) {
  return {
    color: look.colour,
    stroke: look.width > 0,
    weight: look.width * PIXELS_PER_MM,
    dashArray: look.dashed ? "6 4" : null,
    ...(look.hatch ? { fillColor: hatchOf(look), fillOpacity: 1 } : { fillOpacity: look.opacity }),
    // Where a layer's shapes overlap, it is no darker.
    fillRule: "nonzero",
    interactive: false,
    // Leaflet would simplify a small hole or zone away.
    smoothFactor: look.vital ? 0 : 1,
  };
}

function shapeOf(lines, look, options = {}) {
  return (look.opacity ? L.polygon : L.polyline)(lines.map(toPoints), { ...optionsOf(look), ...options });
}

function drawLayers() {
  drawn.clearLayers();
  const sea = { stroke: false, fillColor: region.background, fillOpacity: 1, interactive: false };
  L.rectangle(toBounds(region.extent), sea).addTo(drawn);
  for (const [name, look] of Object.entries(plan.looks).filter(([name]) => isShown(name) && name !== "town")) {
    const items = region.layers[name] ?? [];
    const opening = (layer, item) => layer.on("click", () => choose(item, look)).addTo(drawn);
    if (look.sign) {
      for (const item of items) opening(new Sign(toPlace(item.xy), { look, radius: 10, bubblingMouseEvents: false }), item);
    } else if (!look.opacity && items[0]?.card) {
      for (const item of items) opening(shapeOf(item.lines, look, { interactive: true, bubblingMouseEvents: false }), item);
    } else if (items.length) {
      shapeOf(items.flatMap((item) => item.lines), look).addTo(drawn);
    }
    if (name !== "station_coverage") continue;
    for (const [x, y, radius] of region.station_discs) L.circle([y, x], { ...optionsOf(look), radius }).addTo(drawn);
  }
  if (region.relief) {
    L.imageOverlay(region.relief.url, toBounds(region.relief.bounds), { className: "relief", zIndex: 150 }).addTo(drawn);
  }
}

function markerOf(html, place, options) {
  return L.marker(place, { icon: L.divIcon({ html, className: "", iconSize: [0, 0] }), ...options });
}

// Ids first, then towns, then roads: a name is left out if its box would overlap an earlier one.
function drawLabels() {
  labels.clearLayers();
  const view = map.getBounds().pad(0.1);
  const taken = [];
  const boxAt = (place, [left, top, right, bottom]) => {
    const { x, y } = map.latLngToLayerPoint(place);
    return L.bounds([x + left, y + top], [x + right, y + bottom]);
  };
  let names = 0;
  const addName = (place, text, className, sides) => {
    if (names >= MOST_NAMES || !view.contains(place)) return null;
    const box = boxAt(place, sides);
    if (taken.some((other) => other.overlaps(box))) return null;
    taken.push(box);
    names += 1;
    const name = add(null, "span", text, className);
    markerOf(name, place, { interactive: false, keyboard: false, zIndexOffset: -1000 }).addTo(labels);
    return name;
  };
  const addPin = (item, look) => {
    const place = toPlace(item.xy);
    const [wide, high] = [Math.min(140, 10 + 8 * item.label.length) + 2, 24];
    const boxOf = ([right, down]) => boxAt(place, [(right - 0.5) * wide, (down - 0.5) * high, (right + 0.5) * wide, (down + 0.5) * high]);
    const step = STEPS_ASIDE.find((each) => !taken.some((other) => other.overlaps(boxOf(each))));
    // Its small marker stays, and the pin comes back on zooming in.
    if (!step) return;
    taken.push(boxOf(step));
    const spot = map.layerPointToLatLng(boxOf(step).getCenter());
    if (step !== STEPS_ASIDE[0]) L.polyline([place, spot], { color: look.colour, weight: 1.5, interactive: false }).addTo(labels);
    const pin = add(null, "span", item.label, `pin ${look.sign}`);
    pin.style.setProperty("--colour", look.colour);
    markerOf(pin, spot, { title: item.card[0], riseOnHover: true }).on("click", () => choose(item, look)).addTo(labels);
  };
  for (const [look, items] of layersOf(region).filter(([look]) => look.sign && !look.tagged && look.width > 1)) {
    taken.push(...items.map((item) => boxAt(toPlace(item.xy), [-5 * look.width, -5 * look.width, 5 * look.width, 5 * look.width])));
  }
  const roomy = plan.radius_m * pixelsPerMetre() >= TAGGED_RADIUS_PX || region.masts.length <= 12;
  for (const [look, items, name] of layersOf(region).reverse().filter(([look]) => look.sign)) {
    const wanted = items.filter((item) => (isShown(name) || item.mast === chosenMast) && view.contains(toPlace(item.xy)));
    for (const item of wanted) {
      const sides = [11, -10, 20 + LETTER_PX * item.label.length, 10];
      if (look.tagged && (roomy || item.mast === chosenMast)) addPin(item, look);
      else if (name === "town") addName(toPlace(item.xy), `• ${item.label}`, "town", [-6, -12, ...sides.slice(2)]);
      else if (!look.tagged && look.width > 1 && item.label) addName(toPlace(item.xy), item.label, "beside", sides);
    }
  }
  const named = new Set();
  for (const [x, y, text, slope, length] of region.road_names) {
    const half = (LETTER_PX * text.length) / 2;
    if (named.has(text) || length * pixelsPerMetre() < 2 * half) continue;
    const across = half * Math.cos((slope * Math.PI) / 180) + 8;
    const down = half * Math.abs(Math.sin((slope * Math.PI) / 180)) + 8;
    const name = addName([y, x], text, "road", [-across, -down, across, down]);
    if (!name) continue;
    named.add(text);
    name.style.transform = `translate(-50%, -50%) rotate(${-slope}deg) translateY(-7px)`;
  }
}

function addSymbol(parent, look) {
  if (look.sign) {
    const canvas = Object.assign(add(parent, "canvas"), { width: 36, height: 36 });
    drawSign(canvas.getContext("2d"), look, 18, 18, Math.min(12, 9 * look.width));
    return;
  }
  const border = `${look.opacity || look.width < 0.3 ? 1 : 3}px ${look.dashed ? "dashed" : "solid"} ${look.colour}`;
  const stripes = look.hatch && `repeating-linear-gradient(135deg, ${look.hatch} 0 1px, transparent 1px 5px), `;
  Object.assign(add(parent, "i").style, look.opacity ? { border, background: stripes + tintOf(look) } : { borderTop: border, height: 0 });
}

function drawLegend() {
  const legend = document.getElementById("legend");
  legend.replaceChildren();
  const list = add(addSection(legend, "Legend", window.innerWidth > 760), "ul");
  for (const [words, looks] of region.legend) {
    const entry = add(list, "li");
    for (const look of looks) addSymbol(entry, look);
    entry.append(words);
  }
  const more = region.optional.length ? addSection(legend, "More layers") : null;
  for (const name of region.optional) {
    const label = add(more, "label");
    const box = Object.assign(add(label, "input"), { type: "checkbox", checked: switchedOn.has(name) });
    addSymbol(label, plan.looks[name]);
    label.append(plan.looks[name].label);
    box.addEventListener("change", () => {
      switchedOn[box.checked ? "add" : "delete"](name);
      drawLayers();
      choose();
    });
  }
  map.invalidateSize({ animate: false });
}

function showRegion(index) {
  region = plan.regions[index];
  regions.selectedIndex = index;
  drawLegend();
  map.setMinZoom(-20).fitBounds(toBounds(region.focus), { animate: false });
  map.setMinZoom(map.getBoundsZoom(toBounds(region.extent)));
  drawLayers();
  choose();
}

function goTo(mast) {
  const index = plan.regions.findIndex(({ masts }) => masts.includes(mast));
  if (plan.regions[index] !== region) showRegion(index);
  const marker = markerOfMast(mast.number);
  map.setView(toPlace(marker.xy), Math.max(map.getZoom(), Math.log2(90 / plan.radius_m)), { animate: false });
  choose(marker);
}

const switchedOn = new Set();
let chosenMast = null;
let region;
const regions = Object.assign(add(null, "select"), { ariaLabel: "Region" });
plan.regions.forEach(({ masts }, at) => add(regions, "option", `Region ${at + 1}: ${masts.length} of the sites`));
regions.addEventListener("change", () => showRegion(regions.selectedIndex));
const map = L.map("map", { crs: L.CRS.Simple, preferCanvas: true, zoomSnap: 0.25, minZoom: -20, maxZoom: 2 });
const drawn = L.layerGroup().addTo(map);
const chosen = L.layerGroup().addTo(map);
const labels = L.layerGroup().addTo(map);
L.control.scale({ metric: !plan.miles, imperial: plan.miles, maxWidth: 160 }).addTo(map);
map.attributionControl.setPrefix("Leaflet").addAttribution("North is up at the centre");
if (plan.credits.some((credit) => credit.includes("OpenStreetMap"))) {
  map.attributionControl.addAttribution("© OpenStreetMap contributors");
}
map.on("moveend", () => region && drawLabels());
map.on("click", () => region && choose());
document.getElementById("legend").addEventListener("toggle", () => map.invalidateSize(), true);
fillPanel(document.getElementById("words"), regions, goTo);
if (plan.regions.length) showRegion(0);
