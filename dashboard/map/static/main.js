// The map's entry point. `start` builds it once, and returns the function that shows each scene from Python.

import { BaseMap } from "./basemap.js";
import { Channel } from "./channel.js";
import { Coverage } from "./coverage.js";
import { Legend } from "./legend.js";
import { Stations } from "./stations.js";
import { Tools } from "./tools.js";
import { Trailers } from "./trailers.js";
import { View } from "./view.js";
import { Zones } from "./zones.js";

// From the bottom up. Leaflet's own tile pane is at 200, and its marker pane at 600.
const PANES = { outlines: 150, stationDiscs: 300, trailerDiscs: 320, shapes: 400, people: 410, points: 450 };

export function start(map) {
  for (const [name, zIndex] of Object.entries(PANES)) map.createPane(name).style.zIndex = zIndex;
  const container = map.getContainer();
  // What the parts share. One canvas holds all shapes, because only the topmost canvas would get clicks.
  const app = { map, scene: null, renderer: L.canvas({ pane: "shapes", padding: 0.3, tolerance: 5 }) };
  const wanted = {};
  const loading = new Set();
  let parts = null;

  function showStatus() {
    const busy = app.channel.waiting || loading.size > 0 || app.scene.pending;
    container.dataset.state = busy ? "busy" : "ready";
    app.tools.showStatus(app.channel.waiting ? "Saving…" : busy ? "Checking coverage…" : "");
  }

  function build() {
    for (const [name, colour] of Object.entries(app.scene.colours)) container.style.setProperty(`--${name}`, colour);
    app.channel = new Channel(app, showStatus);
    app.view = new View(app);
    app.tools = new Tools(app);
    app.coverage = new Coverage(app);
    app.zones = new Zones(app);
    app.stations = new Stations(app);
    app.trailers = new Trailers(app);
    parts = [new BaseMap(app), new Legend(app), app.tools, app.coverage, app.zones, app.stations, app.trailers];
    map.on("click", (event) => {
      [app.tools, app.trailers, app.stations].some((part) => part.click(event)) || event.originalEvent.openShape?.();
    });
  }

  function deliver(name, data) {
    for (const part of parts) part.load?.(name, data);
  }

  // Until a layer's new data arrives it is delivered as null: unknown, rather than as it last was.
  async function fetchLayer(name, url) {
    if (wanted[name] === url) return;
    wanted[name] = url;
    deliver(name, null);
    if (!url) return;
    loading.add(url);
    try {
      const response = await fetch(url);
      const data = await response.json();
      if (wanted[name] === url) deliver(name, data);
    } catch (error) {
      // The server is away or has a newer layer. Either way another scene follows, and asks again.
      if (wanted[name] === url) delete wanted[name];
      console.warn(`The ${name} layer did not load`, error);
    } finally {
      loading.delete(url);
    }
  }

  return async function show(scene) {
    app.scene = scene;
    if (!parts) build();
    app.channel.acknowledge();
    // Shapes are drawn on the copy of the world nearest the incident, so they are placed anew when that moves.
    if (app.view.update()) for (const name of Object.keys(wanted)) delete wanted[name];
    const fetches = Object.entries(scene.layers).map(([name, url]) => fetchLayer(name, url).then(showStatus));
    for (const part of parts) part.update();
    showStatus();
    app.view.obey();
    await Promise.all(fetches);
  };
}
