// The roads, tile by tile from the server, and the marks of closures. Only what a zoom level can show is sent.

import { credit } from "./basemap.js";
import { button, openPopup, row } from "./dom.js";
import { paintPath } from "./shapes.js";
import { markerIcon } from "./signs.js";
import { CanvasTiles, blank } from "./tiles.js";

// A line is a list of x, y, x, y and so on.
function pathOf(lines) {
  const path = new Path2D();
  for (const line of lines) {
    path.moveTo(line[0], line[1]);
    for (let i = 2; i < line.length; i += 2) path.lineTo(line[i], line[i + 1]);
  }
  return path;
}

// Closed roads have white bars, and those that are cut off are dashed, so colour is never the only cue.
function paintsOf({ state, rank }, zoom, colours) {
  const width = [2.2, 1.6, 1][rank] * (zoom < 11 ? 0.7 : zoom < 14 ? 1 : 1.6);
  return {
    open: [{ stroke: colours.road, width }],
    "cut-off": [{ stroke: colours.cut_off, width: width + 0.4, dashes: [5, 3] }],
    closed: [{ stroke: colours.closure, width: width + 2.2 }, { stroke: "white", width: width + 0.4, dashes: [2, 6] }],
  }[state];
}

const RoadTiles = CanvasTiles.extend({
  async paintTile(tile) {
    const { app, url } = this.options;
    const { x, y, z } = tile.address;
    const groups = url ? await app.ask(url, { zoom: z, column: x, row: y }) : [];
    if (!groups || url !== this.options.url) return;
    const context = blank(tile, groups.length);
    for (const group of groups) {
      const path = pathOf(group.lines);
      for (const paint of paintsOf(group, z, app.scene.colours)) paintPath(context, path, paint);
    }
  },
});

export class Roads {
  #summary = null;

  constructor(app) {
    this.app = app;
    this.tiles = new RoadTiles({ pane: "roads", app, url: null }).addTo(app.map);
    this.barriers = L.layerGroup().addTo(app.map);
  }

  load(name, summary) {
    if (name === "roadStates" && (summary || !this.app.scene.layers.roadStates)) this.#summary = summary;
  }

  update() {
    const url = this.app.scene.services.roads;
    if (url === this.tiles.options.url) return;
    this.tiles.options.url = url;
    const { map, scene } = this.app;
    map.attributionControl.removeAttribution(this.credit);
    this.credit = scene.roadsCredit && credit(scene.roadsCredit);
    map.attributionControl.addAttribution(this.credit);
    this.tiles.repaint();
  }

  // `close` is true or false, or null for whichever the road is not.
  toggle(latlng, close = null) {
    this.app.channel.send("toggle-road", { ...this.app.view.aim(latlng), close });
    this.app.map.closePopup();
  }

  // Marks the closures that are points. `reopen(zone)` deletes one.
  showBarriers(zones, reopen) {
    const { map, scene, tools, view } = this.app;
    this.barriers.clearLayers();
    for (const zone of zones) {
      const at = view.latLng(zone.geometry.type === "Point" ? zone.geometry.coordinates : zone.geometry.coordinates[0]);
      const icon = markerIcon(scene.looks.barrier, "barrier");
      const open = () => openPopup(map, at, zone.name || "Closure", row(button("Reopen", () => reopen(zone), { className: "primary" })));
      const marker = L.marker(at, { icon, title: zone.name }).addTo(this.barriers);
      marker.on("click keypress", () => (tools.isActive("close-road") ? reopen(zone) : open()));
    }
  }

  keys() {
    const looks = { open: "main_road", closed: "closed_road", "cut-off": "cut_off_road" };
    return [...(this.#summary ?? []).map((state) => looks[state]), this.barriers.getLayers().length && "barrier"];
  }
}
