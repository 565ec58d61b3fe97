// Zones of every role, and the card that names, buffers, reshapes or deletes one.

import { offers } from "./cards.js";
import { lonLat, openPopup } from "./dom.js";
import { PX_PER_MM, hatching } from "./signs.js";
import { metresPerPixel } from "./tiles.js";

// Each corner gets a handle, and so does each edge. More than this cannot be told apart.
const MAX_CORNERS_TO_RESHAPE = 400;
// From the bottom up.
const ORDER = ["area", "allowed", "outage", "destroyed", "no_parking", "closed", "forbidden"];
// A role's look has its name, but for these.
const LOOKS = { closed: "closure", destroyed: "destroyed_zone" };

export function zoneStyle(role, looks) {
  const look = looks[LOOKS[role] ?? role];
  const fill = look.hatch ? { fillColor: hatching(look), fillOpacity: 1 } : { fillColor: look.colour, fillOpacity: look.opacity };
  return { color: look.colour, weight: Math.max(1.5, look.width * PX_PER_MM * 0.8), dashArray: look.dashed ? "7 4" : null, fill: look.opacity > 0, ...fill };
}

// A drawn or reshaped layer, as Python takes it. A circle is a point with a buffer.
export function shapeOf(layer) {
  if (!(layer instanceof L.Circle)) return { geometry: layer.toGeoJSON(7).geometry };
  return { geometry: { type: "Point", coordinates: lonLat(layer.getLatLng()) }, buffer: Math.round(layer.getRadius()) };
}

function canReshape({ geometry, buffer }) {
  if (geometry.type === "Point") return buffer > 0;
  const depth = { Polygon: 1, MultiPolygon: 2 }[geometry.type];
  return Boolean(depth) && geometry.coordinates.flat(depth).length <= MAX_CORNERS_TO_RESHAPE;
}

// The area is drawn and clicked by its edge alone, since everything else lies inside it.
function edgeOf({ type, coordinates }) {
  return { type: "MultiLineString", coordinates: type === "Polygon" ? coordinates : coordinates.flat() };
}

// A closure at one spot is drawn as a sign on the road.
function isBarrier({ geometry, buffer }) {
  return geometry.type.endsWith("Point") && buffer < 25;
}

export class Zones {
  #opened = null;

  constructor(app) {
    this.app = app;
    this.groups = Object.fromEntries(ORDER.map((role) => [role, L.featureGroup().addTo(app.map)]));
    this.styles = Object.fromEntries(ORDER.map((role) => [role, zoneStyle(role, app.scene.looks)]));
    app.map.on("zoomend", () => this.#sizeBuffers());
  }

  // What the planner drew is always shown, even where a download would leave it to be switched on.
  keys() {
    const names = ORDER.filter((role) => this.groups[role].getLayers().length).map((role) => LOOKS[role] ?? role);
    return names.map((name) => ({ name, look: { ...this.app.scene.looks[name], shown: "always" } }));
  }

  load(role, zones) {
    if (!ORDER.includes(role) || !zones) return;
    // A card stays open, with what was typed in it, unless its own zone has changed.
    if (this.#opened?.role === role && !zones.some((zone) => JSON.stringify(zone) === JSON.stringify(this.#opened.zone))) this.popup.close();
    this.groups[role].clearLayers();
    const barriers = new Set(role === "closed" ? zones.filter(isBarrier) : []);
    if (role === "closed") this.app.roads.showBarriers(barriers, (zone) => this.#send("delete-zone", role, zone));
    for (const zone of zones) if (!barriers.has(zone)) this.#add(role, zone);
    this.#sizeBuffers();
    for (const each of ORDER) this.groups[each].bringToFront();
  }

  #layer(geometry, buffer, style) {
    const options = { ...style, renderer: this.app.renderer };
    const pointToLayer = (_, at) => (buffer ? L.circle(at, { ...options, radius: buffer }) : L.circleMarker(at, { ...options, radius: 5 }));
    return L.geoJSON(geometry, { style: options, pointToLayer, coordsToLatLng: this.app.view.latLng });
  }

  #add(role, zone) {
    const { geometry, buffer } = zone;
    const group = this.groups[role];
    if (buffer && !geometry.type.endsWith("Point")) {
      // A stroke as wide as twice the buffer, with round joins, has just the buffer's outline.
      const { color } = this.styles[role];
      const band = this.#layer(geometry, buffer, { color, opacity: 0.25, weight: 1, fill: false, interactive: false });
      group.addLayer(Object.assign(band, { buffer }));
    }
    const edgeOnly = role === "area" && geometry.type.endsWith("Polygon");
    const layer = this.#layer(edgeOnly ? edgeOf(geometry) : geometry, buffer, this.styles[role]);
    // The map decides, once it knows that no tool, trailer or station wants the click.
    if (this.app.scene.drawable.includes(role) || role === "closed") layer.on("click", ({ latlng, originalEvent }) => (originalEvent.openShape = () => this.#open(role, zone, latlng)));
    group.addLayer(layer);
  }

  #sizeBuffers() {
    for (const band of ORDER.flatMap((role) => this.groups[role].getLayers()).filter((layer) => layer.buffer)) {
      const weight = (2 * band.buffer) / metresPerPixel(this.app.map, band.getBounds().getCenter());
      band.eachLayer((part) => part instanceof L.Circle || part.setStyle({ weight }));
    }
  }

  #send(type, role, zone, details = {}) {
    this.app.channel.send(type, { role, index: zone.index, shape: zone.shape, ...details });
    this.app.map.closePopup();
  }

  #open(role, zone, latlng) {
    const { map, scene } = this.app;
    const fields = [
      { name: "name", label: "Name", value: zone.name },
      { name: "buffer", label: zone.geometry.type === "Point" ? "Radius" : "Buffer", metres: zone.buffer, required: true },
    ];
    const buttons = [
      { label: "Save", event: "change-zone", fields },
      canReshape(zone) && { label: "Reshape", run: () => this.#reshape(role, zone) },
      { label: "Delete", event: "delete-zone" },
      { label: "About this place", run: () => this.app.place.open(latlng) },
    ];
    const form = offers(buttons, scene, (type, details) => this.#send(type, role, zone, details));
    this.popup = openPopup(map, latlng, scene.roles[role], form);
    this.#opened = { role, zone };
  }

  #reshape(role, zone) {
    const { map, scene, tools, view } = this.app;
    const { geometry, buffer } = zone;
    const style = { color: scene.colours.ink, weight: 2, fillOpacity: 0.1 };
    const isCircle = geometry.type === "Point";
    // Leaflet.draw reshapes plain polygons only, so each part of a zone is a layer of its own.
    const polygons = geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates;
    const layers = isCircle
      ? [L.circle(view.latLng(geometry.coordinates), { ...style, radius: buffer })]
      : polygons.flat().map((ring) => L.polygon(ring.slice(0, -1).map(view.latLng), style));
    const reshaped = () => {
      if (isCircle) return shapeOf(layers[0]);
      const rings = layers.map((layer) => shapeOf(layer).geometry.coordinates[0]);
      const coordinates = polygons.map((polygon) => rings.splice(0, polygon.length));
      return { geometry: { type: "MultiPolygon", coordinates } };
    };
    map.closePopup();
    tools.begin({
      hint: isCircle ? "Drag the handles to move or resize." : "Drag a corner or the middle of an edge. Click a corner to remove it.",
      finish: () => this.#send("change-zone", role, zone, reshaped()),
      stop: () => layers.forEach((layer) => layer.remove()),
    });
    for (const layer of layers) layer.addTo(map).editing.enable();
  }
}
