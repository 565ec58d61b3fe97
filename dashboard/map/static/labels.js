// The names of towns and roads. The server lists those in view, most important first, and each gets a place if it fits.

import { credit } from "./basemap.js";
import { element } from "./dom.js";

const MOST_TOWNS = 30;
const FONTS = { town: "11.5px system-ui, sans-serif", "road-name": "italic 11px system-ui, sans-serif" };
const LINE_PX = 16;
// Names keep this far apart, so that they never crowd the map.
const APART_PX = 5;
const DOT_PX = 8;
// Names keep clear of stations too, unless there are so many that no name would fit.
const MOST_STATIONS = 300;
const STATION_PX = 11;
const MARKERS = ".mark";
const CONTROLS = ".panel, .leaflet-control";

const ruler = document.createElement("canvas").getContext("2d");

function widthOf(text, kind) {
  ruler.font = FONTS[kind];
  return ruler.measureText(text).width;
}

function box({ x, y }, width, height) {
  return L.bounds([x - width / 2, y - height / 2], [x + width / 2, y + height / 2]);
}

export class Labels {
  #found = null;
  #asked = "";
  #townsShown = 0;

  constructor(app) {
    this.app = app;
    this.group = L.layerGroup([], { attribution: credit(app.scene.townsCredit) }).addTo(app.map);
    app.map.on("moveend", () => this.update());
    app.map.on("zoomstart", () => this.group.clearLayers());
  }

  async update() {
    const { map, scene } = this.app;
    const bounds = map.getBounds();
    const view = { west: bounds.getWest(), south: bounds.getSouth(), east: bounds.getEast(), north: bounds.getNorth(), zoom: map.getZoom() };
    const asked = JSON.stringify([scene.services.labels, view]);
    if (asked !== this.#asked) {
      this.#asked = asked;
      const found = await this.app.ask(scene.services.labels, view);
      if (asked !== this.#asked) return;
      this.#found = found;
      if (!found) this.#asked = "";
    }
    this.#place();
  }

  // Markers come with a layer, and names keep clear of them.
  load(_, data) {
    if (data) this.#place();
  }

  #place() {
    const { map, stations } = this.app;
    const corners = ({ left, top, right, bottom }) => L.bounds([left, top], [right, bottom]);
    const boxesOf = (selector) => [...map.getContainer().querySelectorAll(selector)].map((node) => corners(node.getBoundingClientRect()));
    const markers = [...boxesOf(MARKERS), ...stations.pixelsInView(MOST_STATIONS).map((at) => box(at, STATION_PX, STATION_PX))];
    const taken = boxesOf(CONTROLS);
    const screen = L.bounds([0, 0], map.getSize());
    const claim = (wanted) => {
      if (!screen.contains(wanted) || [...markers, ...taken].some((other) => other.overlaps(wanted))) return false;
      taken.push(L.bounds(wanted.min.subtract([APART_PX, APART_PX]), wanted.max.add([APART_PX, APART_PX])));
      return true;
    };
    this.group.clearLayers();
    this.#townsShown = 0;
    for (const town of this.#found?.towns ?? []) {
      const dot = box(map.latLngToContainerPoint([town.at[1], town.at[0]]), DOT_PX, DOT_PX);
      const isHidden = taken.some((other) => other.overlaps(dot));
      const isCrowded = markers.some((other) => other.overlaps(dot.pad(0.5)));
      if (this.#townsShown < MOST_TOWNS && !isHidden && this.#placeTown(town, claim, isCrowded)) taken.push(dot);
    }
    for (const road of this.#found?.roads ?? []) this.#placeRoad(road, claim);
  }

  #placeTown({ name, at }, claim, isCrowded) {
    const latlng = L.latLng(at[1], at[0]);
    const point = this.app.map.latLngToContainerPoint(latlng);
    const width = widthOf(name, "town");
    const beside = width / 2 + DOT_PX;
    const around = (more) => [[beside + more, 0], [-beside - more, 0], [0, -13 - more], [0, 13 + more]];
    const places = [...around(0), ...(isCrowded ? [...around(7), ...around(14)] : [])];
    const offset = places.find((place) => claim(box(point.add(place), width, LINE_PX)));
    if (!offset) return false;
    this.#townsShown++;
    this.#add(latlng, "town", name, `translate(${offset[0]}px, ${offset[1]}px)`);
    return true;
  }

  // `spots` are the road's straightest stretches in view, each with its middle, its slope and its length in pixels.
  #placeRoad({ name, spots }, claim) {
    const width = widthOf(name, "road-name");
    for (const { at, angle, length } of spots) {
      const latlng = L.latLng(at[1], at[0]);
      const [along, across] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle))];
      const wanted = box(this.app.map.latLngToContainerPoint(latlng), width * along + LINE_PX * across, width * across + LINE_PX * along);
      if (length > 0.9 * width && claim(wanted)) return this.#add(latlng, "road-name", name, `rotate(${angle}rad)`);
    }
  }

  #add(latlng, kind, name, transform) {
    const text = element("span", { dir: "auto" }, name);
    Object.assign(text.style, { font: FONTS[kind], transform: `translate(-50%, -50%) ${transform}` });
    const icon = L.divIcon({ html: text, className: kind, iconSize: [0, 0] });
    L.marker(latlng, { icon, pane: "labels", interactive: false, keyboard: false }).addTo(this.group);
  }
}
