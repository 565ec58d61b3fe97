// Trailers: their discs, their numbered markers, and the card that moves, locks, names or deletes one.

import { button, element, facts, field, formatPosition, lonLat, openPopup, row } from "./dom.js";
import { PointLayer, circle, project } from "./points.js";

// More markers than this hide the map and slow it. Until the view is closer, trailers are dots.
const MAX_MARKERS = 350;
const MARKER_PX = 24;

export class Trailers {
  #sites = [];
  #proven = null;
  #shown = "";
  #markers = new Map();
  #card = null;

  constructor(app) {
    this.app = app;
    const { colours } = app.scene;
    const paintDiscs = (context, each) => {
      Object.assign(context, { fillStyle: colours.trailer, strokeStyle: colours.trailer });
      each((_, x, y, radius) => {
        circle(context, x, y, radius);
        Object.assign(context, { globalAlpha: 0.13 }).fill();
        Object.assign(context, { globalAlpha: 0.7 }).stroke();
      });
    };
    const paintDots = (context, each) =>
      each((index, x, y) => {
        const illegal = this.#proven?.[index].problem;
        context.fillStyle = illegal ? colours.trailer_illegal : colours[this.#sites[index].locked ? "trailer_locked" : "trailer"];
        circle(context, x, y, illegal ? 5 : 2.5);
        context.fill();
      });
    this.discs = new PointLayer({ pane: "trailerDiscs", paint: paintDiscs }).addTo(app.map);
    this.dots = new PointLayer({ pane: "points", paint: paintDots }).addTo(app.map);
    app.map.on("moveend", () => this.#placeMarkers());
  }

  load(name, data) {
    if (name !== "proof") return;
    this.proof = data;
    this.update();
  }

  update() {
    const { channel, scene } = this.app;
    // A scene from before the planner's last move would make the marker jump back.
    if (channel.waiting || this.dragging) return;
    const shown = JSON.stringify([scene.sites, scene.trailerRadius]);
    this.#proven = this.proof?.trailers ?? null;
    if (shown !== this.#shown) {
      this.#shown = shown;
      this.#sites = scene.sites.map(([lon, lat, locked, name]) => ({ at: [lon, lat], locked, name }));
      this.#card?.popup.close();
      this.#paint();
    }
    this.dots.show();
    this.#placeMarkers();
    this.#card?.describe();
  }

  #paint() {
    const [count, position] = [this.#sites.length, (index) => this.#sites[index].at];
    this.discs.show(project(count, position, () => this.app.scene.trailerRadius));
    this.dots.show(project(count, position));
  }

  #placeMarkers() {
    if (this.dragging) return;
    const { map, scene, view } = this.app;
    const bounds = map.getBounds().pad(0.1);
    let visible = [...this.#sites.keys()].filter((index) => bounds.contains(view.latLng(this.#sites[index].at)));
    if (visible.length > MAX_MARKERS) visible = [];
    const old = this.#markers;
    this.#markers = new Map();
    for (const index of visible) {
      const site = this.#sites[index];
      const key = JSON.stringify([index, view.latLng(site.at), site.locked, scene.planning]);
      const marker = old.get(key) ?? this.#makeMarker(index);
      old.delete(key);
      this.#markers.set(key, marker);
      const problem = this.#proven?.[index].problem;
      marker.setZIndexOffset(problem ? 1000 : 0).getElement().classList.toggle("illegal", Boolean(problem));
      marker.getElement().title = [`Trailer ${index + 1}`, site.name, site.locked && "deployed", problem].filter(Boolean).join(", ");
    }
    for (const marker of old.values()) marker.remove();
    // Markers shrink with the discs, so that a wide view still shows the ground between them.
    const discPx = (this.discs.points.r[0] ?? 1) * 256 * 2 ** map.getZoom();
    map.getContainer().classList.toggle("small-trailers", discPx < MARKER_PX);
  }

  #makeMarker(index) {
    const { map, scene, view } = this.app;
    const { at, locked } = this.#sites[index];
    const html = element("span", {}, String(index + 1));
    const icon = L.divIcon({ html, className: `trailer${locked ? " locked" : ""}`, iconSize: [MARKER_PX, MARKER_PX] });
    const marker = L.marker(view.latLng(at), { icon, draggable: !locked && !scene.planning, autoPanOnFocus: false });
    const ghost = L.circle(marker.getLatLng(), {
      radius: scene.trailerRadius,
      color: scene.colours.trailer,
      weight: 2,
      interactive: false,
    });
    marker.on("click", () => this.#open(index));
    marker.on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && this.#open(index));
    marker.on("dragstart", () => {
      this.dragging = true;
      map.closePopup();
      ghost.setRadius(this.app.scene.trailerRadius).addTo(map);
    });
    marker.on("drag", () => ghost.setLatLng(marker.getLatLng()));
    marker.on("dragend", () => {
      this.dragging = false;
      ghost.remove();
      const to = lonLat(marker.getLatLng());
      this.#send("change-trailer", index, { to });
      this.#sites[index].at = to;
      // Forgotten, so that the next scene puts the marker back if the move was refused.
      this.#shown = "";
      this.#paint();
      this.#placeMarkers();
    });
    return marker.addTo(map);
  }

  #send(type, index, details = {}) {
    this.app.channel.send(type, { index, at: this.#sites[index].at, ...details });
    this.app.map.closePopup();
  }

  click({ latlng }) {
    const index = this.#markers.size ? -1 : this.dots.nearest(latlng, 6);
    if (index >= 0) this.visit(index);
    return index >= 0;
  }

  visit(index) {
    if (!this.#sites[index]) return;
    this.app.view.goTo(this.#sites[index].at);
    this.#open(index);
  }

  #open(index) {
    const { map, view } = this.app;
    const site = this.#sites[index];
    const name = element("input", { value: site.name, placeholder: "Crew or place", maxLength: 200 });
    const position = element("input", { value: formatPosition(...site.at), required: true });
    const typed = () => ({
      name: name.value.trim(),
      ...(position.value !== formatPosition(...site.at) && { typed: position.value }),
    });
    const save = (event) => {
      event.preventDefault();
      this.#send("change-trailer", index, typed());
    };
    const lock = () => this.#send("change-trailer", index, { ...typed(), locked: !site.locked });
    const findings = element("div");
    const describe = () => {
      const proven = this.#proven?.[index];
      findings.replaceChildren(
        ...(proven?.warnings ?? []).map((warning) => element("p", { className: "down" }, warning)),
        proven ? facts(proven.facts) : element("p", {}, "Not checked yet"),
      );
    };
    describe();
    const popup = openPopup(
      map,
      view.latLng(site.at),
      `Trailer ${index + 1}${site.locked ? " (deployed)" : ""}`,
      findings,
      element(
        "form",
        { onsubmit: save },
        field("Name", name),
        field("Position", position),
        row(
          button(site.locked ? "Unlock" : "Mark deployed", lock, { className: "primary" }),
          element("button", {}, "Save"),
          button("Delete", () => this.#send("delete-trailer", index)),
        ),
      ),
    );
    this.#card = { popup, describe };
    popup.on("remove", () => this.#card?.popup === popup && (this.#card = null));
  }
}
