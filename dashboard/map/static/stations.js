// Stations and the coverage of those that work. A click offers to mark one up or down.

import { button, element, facts, formatLength, formatPosition, openPopup, row } from "./dom.js";
import { PointLayer, circle, project, stamp } from "./points.js";

// About half a fingertip.
const CLICK_PX = 12;

function symbols(colours, radius) {
  const size = 2 * Math.ceil(radius + 2.5);
  const up = stamp(size, (context, middle) => {
    circle(context, middle, middle, radius);
    Object.assign(context, { fillStyle: colours.station_up, strokeStyle: "white", lineWidth: radius / 3 });
    context.fill();
    if (radius > 2) context.stroke();
  });
  const down = stamp(size, (context, middle) => {
    const [low, high] = [middle - radius * 0.85, middle + radius * 0.85];
    const cross = new Path2D(`M${low} ${low}L${high} ${high}M${low} ${high}L${high} ${low}`);
    Object.assign(context, { strokeStyle: "white", lineWidth: radius, lineCap: "round" });
    if (radius > 2) context.stroke(cross);
    Object.assign(context, { strokeStyle: colours.station_down, lineWidth: radius * 0.55 }).stroke(cross);
  });
  return { up, down };
}

export class Stations {
  #data = null;
  #up = "";
  #radius = null;

  constructor(app) {
    this.app = app;
    const { colours } = app.scene;
    const sizes = [1.5, 3.5, 5.5].map((radius) => symbols(colours, radius));
    const fillDiscs = (context, each, { least, inset }) => {
      context.fillStyle = colours.station_up;
      each((index, x, y, radius) => {
        if (radius < least || !this.#isUp(index)) return;
        circle(context, x, y, radius - inset);
        context.fill();
      });
    };
    // Drawn solid on a see-through layer, so that overlaps are no darker.
    const paintDiscs = (context, each) => fillDiscs(context, each, { least: 2, inset: 0 });
    // The edge of all discs together, which tells coverage from water.
    const paintRim = (context, each) => {
      fillDiscs(context, each, { least: 8, inset: 0 });
      context.globalCompositeOperation = "destination-out";
      fillDiscs(context, each, { least: 8, inset: 1.2 });
    };
    const paintMarks = (context, each, zoom) => {
      const count = this.#data?.id.length ?? 0;
      const { up, down } = sizes[count > 2000 && zoom < 9 ? 0 : zoom < (count > 2000 ? 11 : 9) ? 1 : 2];
      each((index, x, y) => this.#isUp(index) && up(context, x, y));
      each((index, x, y) => this.#isUp(index) || down(context, x, y));
    };
    this.discs = new PointLayer({ pane: "stationDiscs", opacity: 0.2, paint: paintDiscs }).addTo(app.map);
    this.rim = new PointLayer({ pane: "stationDiscs", opacity: 0.7, paint: paintRim }).addTo(app.map);
    this.marks = new PointLayer({ pane: "points", paint: paintMarks }).addTo(app.map);
    app.map.on("mousemove", ({ latlng }) => {
      app.map.getContainer().classList.toggle("over-station", this.marks.nearest(latlng, CLICK_PX) >= 0);
    });
  }

  #isUp(index) {
    return Boolean((this.#up.charCodeAt(index >> 3) >> (index & 7)) & 1);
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
    const up = atob(scene.up);
    const [resized, marked] = [scene.stationRadius !== this.#radius || !this.#radius, up !== this.#up];
    [this.#up, this.#radius] = [up, scene.stationRadius];
    if (!resized && !marked) return;
    const count = this.#data?.id.length ?? 0;
    this.discs.show(resized ? project(count, this.#position, this.#reach) : undefined);
    this.rim.show(this.discs.points);
    this.marks.show(resized ? project(count, this.#position) : undefined);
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

  #open(index) {
    const { channel, map, scene, view } = this.app;
    const [id, name, up] = [this.#data.id[index], this.#data.name[index], this.#isUp(index)];
    const mark = () => {
      channel.send("mark-station", { row: index, up: !up, layer: scene.layers.stations });
      map.closePopup();
    };
    this.popup = openPopup(
      map,
      view.latLng(this.#position(index)),
      name || `Station ${id}`,
      element("p", { className: up ? "up" : "down" }, up ? "Up: it gives coverage" : "Down: it gives no coverage"),
      facts([
        ["Id", id],
        ["Position", formatPosition(...this.#position(index))],
        ["Radius", formatLength(this.#reach(index), scene.miles)],
      ]),
      row(button(up ? "Mark down" : "Mark up", mark, { className: "primary" })),
    );
  }
}
