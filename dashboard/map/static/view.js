// Where the map looks. Only opening an incident, or a command from Python, ever moves it.

import { isNarrow, lonLat } from "./dom.js";
import { metresPerPixel } from "./tiles.js";

const CLOSE_UP_ZOOM = 13;
// Room for the tools above, which on a phone take more lines, and for the credits below.
const [TOP_PX, PHONE_TOP_PX, BOTTOM_PX] = [56, 130, 16];
// How near a click must be to a line.
const CLICK_PX = 10;

export class View {
  #incident = null;
  #obeyed = null;
  #centre = 0;

  constructor(app) {
    this.app = app;
    const { map } = app;
    // The page's styles size the frame, and they may arrive after the map is built.
    new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
    map.on("moveend", () => {
      const view = JSON.stringify([map.getCenter(), map.getZoom()]);
      if (app.scene.home) sessionStorage.setItem(`view-${this.#incident}`, view);
    });
  }

  // A position on the copy of the world that is nearest the incident, which may span the 180th meridian.
  latLng = ([lon, lat]) => L.latLng(lat, lon + 360 * Math.round((this.#centre - lon) / 360));

  // Returns whether positions must be placed anew.
  update() {
    const { map, scene } = this.app;
    const centre = scene.home ? (scene.home[0][1] + scene.home[1][1]) / 2 : 0;
    const moved = Math.abs(centre - this.#centre) > 90;
    if (moved) this.#centre = centre;
    if (scene.incident !== this.#incident) {
      // Read first, since resizing counts as a move and would be remembered in its place.
      const saved = JSON.parse(sessionStorage.getItem(`view-${scene.incident}`));
      map.closePopup().invalidateSize();
      this.#incident = scene.incident;
      if (saved) map.setView(...saved, { animate: false });
      else this.showAll();
    }
    return moved;
  }

  showAll() {
    const { map, scene } = this.app;
    if (scene.home) this.#fit(scene.home);
    else map.setView([25, 0], 2, { animate: false });
  }

  #fit([[south, west], [north, east]]) {
    const shift = this.latLng([(west + east) / 2, 0]).lng - (west + east) / 2;
    const { map } = this.app;
    const options = { paddingTopLeft: [20, isNarrow() ? PHONE_TOP_PX : TOP_PX], paddingBottomRight: [20, BOTTOM_PX], maxZoom: 15, animate: false };
    map.fitBounds(L.latLngBounds([south, west + shift], [north, east + shift]), options);
  }

  // What tells the server which line a click means.
  aim(latlng) {
    return { at: lonLat(latlng), within: CLICK_PX * metresPerPixel(this.app.map, latlng) };
  }

  goTo(position) {
    const { map } = this.app;
    map.setView(this.latLng(position), Math.max(map.getZoom(), CLOSE_UP_ZOOM), { animate: false });
  }

  obey() {
    const { features, legend, map, place, scene, stations, tools, trailers } = this.app;
    const { command } = scene;
    const name = `${scene.feed} ${command.number}`;
    if (name === this.#obeyed) return;
    this.#obeyed = name;
    for (const layer of command.layers ?? []) legend.turn(layer, true);
    if (command.bounds) this.#fit(command.bounds);
    if (command.reveal && !map.getBounds().contains(this.latLng(command.reveal))) this.goTo(command.reveal);
    if (command.pin) {
      this.goTo(command.pin);
      place.open(this.latLng(command.pin), { title: command.title });
    }
    if (command.marker) features.visit(command.marker);
    if ("station" in command) stations.visit(command.station);
    if ("trailer" in command) trailers.visit(command.trailer);
    if (command.draw) tools.draw(command.draw);
    if (command.tool) tools.use(command.tool);
  }
}
