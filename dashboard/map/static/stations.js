// Stations and the coverage of those that work. A click offers to mark one up, down or destroyed, or to repair it.

import { offers } from "./cards.js";
import { element, facts, formatLength, formatPosition, openPopup } from "./dom.js";
import { PointLayer, circle, project } from "./points.js";
import { stamp } from "./signs.js";

// About half a fingertip.
const CLICK_PX = 12;

const CAUSES = [
  ["", "Not known"],
  ["power", "Power"],
  ["backhaul", "Backhaul"],
  ["power + backhaul", "Power and backhaul"],
  ["damage", "Damage"],
];

const STATUS = {
  up: "Up: it gives coverage",
  down: "Down: it gives no coverage",
  destroyed: "Destroyed: it cannot be repaired",
};

// One flag for each station, eight to a character.
function flag(flags, index) {
  return Boolean((flags.charCodeAt(index >> 3) >> (index & 7)) & 1);
}

export class Stations {
  #data = null;
  #up = "";
  #destroyed = "";
  #radius = null;
  #ragged = false;
  #statuses = new Set();

  constructor(app) {
    this.app = app;
    const { colours, looks } = app.scene;
    const sizes = [1.5, 3.2, 5].map((radius) => Object.fromEntries(Object.keys(STATUS).map((status) => [status, stamp(looks[status], radius)])));
    // Drawn solid on a see-through layer, so that overlaps are no darker.
    const paintDiscs = (context, each) => {
      context.fillStyle = colours.station_up;
      each((index, x, y, radius) => {
        if (radius < 2 || !this.#isUp(index)) return;
        circle(context, x, y, radius);
        context.fill();
      });
    };
    const paintMarks = (context, each, zoom) => {
      const count = this.#data?.id.length ?? 0;
      const marks = sizes[count > 2000 && zoom < 9 ? 0 : zoom < (count > 2000 ? 11 : 9) ? 1 : 2];
      each((index, x, y) => this.#isUp(index) && marks.up(context, x, y));
      each((index, x, y) => this.#isUp(index) || marks[this.#status(index)](context, x, y));
    };
    this.discs = new PointLayer({ pane: "stationDiscs", opacity: 0.2, paint: paintDiscs });
    this.marks = new PointLayer({ pane: "points", paint: paintMarks }).addTo(app.map);
    app.map.on("mousemove", ({ latlng }) => {
      app.map.getContainer().classList.toggle("over-station", this.marks.nearest(latlng, CLICK_PX) >= 0);
    });
  }

  #isUp(index) {
    return flag(this.#up, index);
  }

  #status(index) {
    return this.#isUp(index) ? "up" : flag(this.#destroyed, index) ? "destroyed" : "down";
  }

  #position = (index) => [this.#data.lon[index], this.#data.lat[index]];

  #reach = (index) => this.#data.radius[index] || this.#radius;

  load(name, data) {
    if (name !== "stations") return;
    this.#data = data;
    this.#radius = null;
    this.popup?.close();
    this.update();
  }

  update() {
    const { scene } = this.app;
    const [up, destroyed] = [atob(scene.up), atob(scene.destroyed)];
    const resized = scene.stationRadius !== this.#radius || !this.#radius || scene.ragged !== this.#ragged;
    const marked = up !== this.#up || destroyed !== this.#destroyed;
    [this.#up, this.#destroyed, this.#radius, this.#ragged] = [up, destroyed, scene.stationRadius, scene.ragged];
    if (!resized && !marked) return;
    const count = this.#data?.id.length ?? 0;
    this.#statuses = new Set(Array.from({ length: count }, (_, index) => this.#status(index)));
    // Ragged footprints come with the survey, as a feature.
    this.discs.show(resized ? project(scene.ragged ? 0 : count, this.#position, this.#reach) : undefined);
    this.marks.show(resized ? project(count, this.#position) : undefined);
    this.redraw();
  }

  redraw() {
    const { legend, map } = this.app;
    map[legend.isOn("station_coverage") ? "addLayer" : "removeLayer"](this.discs);
  }

  keys() {
    return [...this.#statuses, this.#statuses.has("up") && !this.#ragged && "station_coverage"];
  }

  // Where the stations in view are on screen; none if there are more than `most`.
  pixelsInView(most) {
    const { map, view } = this.app;
    const bounds = map.getBounds();
    const [south, north] = [bounds.getSouth(), bounds.getNorth()];
    const found = [];
    for (let index = 0; index < (this.#data?.lat.length ?? 0) && found.length <= most; index++) {
      if (this.#data.lat[index] < south || this.#data.lat[index] > north) continue;
      const at = view.latLng(this.#position(index));
      if (bounds.contains(at)) found.push(map.latLngToContainerPoint(at));
    }
    return found.length > most ? [] : found;
  }

  click({ latlng }) {
    const index = this.marks.nearest(latlng, CLICK_PX);
    if (index >= 0) this.#open(index);
    return index >= 0;
  }

  visit(index) {
    if (!this.#data) return;
    this.app.view.goTo(this.#position(index));
    this.#open(index);
  }

  // An event about the station in a row of the inventory.
  #send(type, index, details = {}) {
    const { channel, map, scene } = this.app;
    channel.send(type, { row: index, layer: scene.layers.stations, ...details });
    map.closePopup();
  }

  #open(index) {
    const { features, map, scene, view } = this.app;
    if (features.openAt(this.#position(index))) return;
    const [id, name, status] = [this.#data.id[index], this.#data.name[index], this.#status(index)];
    const up = status === "up";
    const [cause = "", hub = "", hours = null] = [this.#data.causes[index], this.#data.hubs[index], this.#data.hours[index]];
    const options = CAUSES.some(([each]) => each === cause) ? CAUSES : [...CAUSES, [cause, cause]];
    const fields = [
      !up && { name: "causes", label: "Cause", value: cause, options },
      (up || hours !== null) && { name: "hours_left", label: "Hours left", number: hours, placeholder: "Not on battery" },
      { name: "fed_by", label: "Hub", value: hub, placeholder: "Id of its feeder" },
    ];
    const buttons = [
      { label: up ? "Mark down" : "Mark up", event: "mark-station", details: { up: !up }, saves: true },
      status === "down" && { label: "Mark destroyed", event: "destroy-station", details: { destroyed: true } },
      status === "down" && scene.planned && !scene.planning && { label: "Repair it", event: "plan-repair", details: { planned: true } },
      status === "destroyed" && { label: "Not destroyed", event: "destroy-station", details: { destroyed: false } },
      status !== "destroyed" && { label: "Save", event: "describe-station", fields },
    ];
    this.popup = openPopup(
      map,
      view.latLng(this.#position(index)),
      name || `Station ${id}`,
      element("p", { className: up ? "up" : "down" }, STATUS[status]),
      facts([
        ["Id", id],
        ["Position", formatPosition(...this.#position(index))],
        ["Radius", formatLength(this.#reach(index), scene.miles)],
      ]),
      offers(buttons, scene, (type, details) => this.#send(type, index, details)),
    );
  }
}
