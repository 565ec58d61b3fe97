// The base map. Shorelines from local data lie under any tiles, so they show wherever a tile is missing.
// Over them the server shades the hills, from the incident's own terrain.

import { element, panel } from "./dom.js";

// As in routes.py: the server cuts outlines to squares of 2 by 2 cells, each 360 / 2**level degrees wide.
const DEEPEST_LEVEL = 10;

// Leaflet takes a credit as HTML.
export function credit(text, href) {
  return (href ? element("a", { href, target: "_blank", rel: "noopener" }, text) : element("span", {}, text)).outerHTML;
}

export class BaseMap {
  #square = "";
  #tiles = null;
  #hills = null;

  constructor(app) {
    this.app = app;
    const { map, scene } = app;
    const { file } = scene.base;
    this.renderer = L.canvas({ pane: "outlines", padding: 0.3 });
    this.outlines = L.layerGroup([], { attribution: credit(scene.base.credit) }).addTo(map);
    map.attributionControl.setPrefix(credit("Leaflet", "https://leafletjs.com"));
    // The credits get a row of their own, under the scale and the zoom buttons.
    map.getContainer().querySelector(".leaflet-control-container").append(map.attributionControl.getContainer());
    if (file) {
      const options = { maxNativeZoom: file.maxZoom, maxZoom: 19, attribution: credit(file.credit) };
      L.tileLayer("/map/tiles/{z}/{x}/{y}", options).addTo(map);
    }
    this.toggle = element("input", { type: "checkbox", role: "switch", onchange: () => this.#switch() });
    this.warning = element("p", { hidden: true }, "No answer, so the offline map is shown.");
    const title = "When this is off, nothing is requested from outside this server.";
    const label = element("label", { title }, this.toggle, "Online map");
    app.tools.below.before(panel("div", "base", label, this.warning));
    map.on("moveend", () => this.#drawOutlines());
    this.#drawOutlines();
  }

  update() {
    const { channel, scene } = this.app;
    this.#shadeHills(scene.services.hills);
    if (channel.waiting) return;
    this.toggle.checked = scene.base.online;
    this.#show();
  }

  #shadeHills(url) {
    const { map, scene } = this.app;
    if (url === (this.#hills?.options.url ?? null)) return;
    this.#hills?.remove();
    const options = { url, pane: "hills", maxZoom: 19, updateWhenZooming: false, attribution: scene.hillsCredit && credit(scene.hillsCredit) };
    this.#hills = url && L.tileLayer("{url}?zoom={z}&column={x}&row={y}", options).addTo(map);
  }

  // Applied here and now: switching off must not wait for the server.
  #switch() {
    this.#show();
    this.app.channel.send("base", { online: this.toggle.checked });
  }

  #show() {
    if (this.toggle.checked === Boolean(this.#tiles)) return;
    this.#tiles?.remove();
    this.#tiles = null;
    this.warning.hidden = true;
    if (!this.toggle.checked) return;
    const { url, credit: text, link } = this.app.scene.base.service;
    const tiles = L.tileLayer(url, { maxZoom: 19, zIndex: 2, attribution: credit(text, link) });
    tiles.on("tileerror tileload", ({ type }) => tiles === this.#tiles && (this.warning.hidden = type === "tileload"));
    this.#tiles = tiles.addTo(this.app.map);
  }

  async #drawOutlines() {
    const { map, scene } = this.app;
    const bounds = map.getBounds();
    const span = Math.max(bounds.getEast() - bounds.getWest(), bounds.getNorth() - bounds.getSouth(), 1e-6);
    const level = Math.max(0, Math.min(DEEPEST_LEVEL, Math.floor(Math.log2(360 / span))));
    const cell = 360 / 2 ** level;
    const turns = Math.floor((bounds.getWest() + 180) / 360);
    const column = Math.floor((bounds.getWest() + 180 - 360 * turns) / cell);
    const url = `/map/outlines/${level}/${column}/${Math.max(0, Math.floor((bounds.getSouth() + 90) / cell))}`;
    const square = `${url} ${turns}`;
    if (square === this.#square) return;
    this.#square = square;
    const found = await fetch(url).then((response) => response.json()).catch(() => null);
    if (square !== this.#square) return;
    if (!found) return void (this.#square = "");
    const place = (lines) => lines.map((line) => line.map(([lon, lat]) => [lat, lon + 360 * turns]));
    const style = { renderer: this.renderer, interactive: false, weight: 1 };
    const { colours } = scene;
    const [river, border, shore] = [found.river, found.border, found.shore].map(place);
    this.outlines.clearLayers();
    if (found.water.length) {
      // Each ring is an outline of its own, and the even-odd rule makes islands of those inside others.
      const rings = place(found.water).map((ring) => [ring]);
      L.polygon(rings, { ...style, stroke: false, fillColor: colours.water, fillOpacity: 1 }).addTo(this.outlines);
    }
    L.polyline(river, { ...style, color: colours.river, opacity: level < 4 ? 0.35 : 1 }).addTo(this.outlines);
    L.polyline(border, { ...style, color: colours.border, dashArray: "4 3" }).addTo(this.outlines);
    L.polyline(shore, { ...style, color: colours.shore }).addTo(this.outlines);
  }
}
