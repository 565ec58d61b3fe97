// The card of a place on the ground: where it is, its road, why it is out of reach, and the profile to its best mast.

import { button, element, facts, formatPosition, lonLat, openAside, openPopup, row } from "./dom.js";
import { profileChart } from "./profile.js";

export class Place {
  #asked = 0;
  #sight = null;

  constructor(app) {
    this.app = app;
    this.marks = L.layerGroup().addTo(app.map);
    // An answer that is slow in coming must not take the place of a later card.
    app.map.on("popupopen preclick", () => this.#asked++);
  }

  // A plain click. It is for a feature of the plan, or else a zone, or else the ground if there is something to say.
  async click({ latlng, originalEvent }) {
    const { features } = this.app;
    const asked = ++this.#asked;
    const card = await features.cardAt(latlng);
    if (asked !== this.#asked) return;
    if (card) features.showCard(card, latlng);
    else if (originalEvent.openShape) originalEvent.openShape();
    else this.open(latlng, { onlyIfNotable: true });
  }

  // With a `title` the place was searched for by name, and a road that happens to pass there is beside the point.
  async open(latlng, { title, onlyIfNotable = false } = {}) {
    const { map, roads, scene, tools, view } = this.app;
    const asked = ++this.#asked;
    const { at, within } = view.aim(latlng);
    const found = (await this.app.ask(scene.services.place, { longitude: at[0], latitude: at[1], within_m: within })) ?? {};
    const { profile, ground } = found;
    const road = title && title !== found.road?.name ? null : found.road;
    if (asked !== this.#asked || (onlyIfNotable && !road && !profile && !ground)) return;
    const where = [["Position", formatPosition(...lonLat(latlng))], ...(found.facts ?? [])];
    const popup = (profile?.path ? openAside : openPopup)(
      map,
      latlng,
      title ?? ground?.title ?? road?.name ?? "This place",
      profile && element("p", { className: profile.covered ? "up" : "down" }, profile.verdict),
      profile?.path && profileChart(profile.path, scene),
      road?.note && element("p", { className: "down" }, road.note),
      facts([...(profile?.facts ?? []), ...(ground?.facts ?? []), ...where]),
      row(
        road?.action && button(road.action, () => roads.toggle(latlng, road.closes), { className: "primary" }),
        tools.canAddTrailer && button("Add a trailer here", () => tools.addTrailerAt(latlng), { className: road?.action ? "" : "primary" }),
        tools.canAddTrailer && tools.typeChoice(),
        scene.home && button("Make it a priority place", () => tools.addAt("priority", latlng, { name: title ?? "" })),
      ),
    );
    this.#showSight(latlng, profile?.path);
    popup.on("remove", () => this.#sight === profile?.path && this.#showSight());
    this.popup = popup;
  }

  // The card speaks of the plan as it was.
  load(name, data) {
    if (name === "drawing" && !data && this.#sight) this.popup.close();
  }

  #showSight(latlng, path) {
    const { scene } = this.app;
    this.#sight = path;
    this.marks.clearLayers();
    if (path) {
      const near = (at) => L.latLng(at[1], at[0] + 360 * Math.round((latlng.lng - at[0]) / 360));
      const style = { pane: "sight", color: scene.colours.ink, weight: 2, dashArray: "6 4", interactive: false };
      L.polyline([near(path.mast), latlng], style).addTo(this.marks);
      L.circleMarker(latlng, { ...style, radius: 4, dashArray: null, fillColor: "white", fillOpacity: 1 }).addTo(this.marks);
      const icon = L.divIcon({ className: "ridge", iconSize: [14, 12] });
      if (path.ridge) L.marker(near(path.ridge.at), { icon, interactive: false, keyboard: false }).addTo(this.marks);
    }
  }
}
