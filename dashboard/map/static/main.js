// The map's entry point. `start` returns the channel, whose first scene from Python builds the map.
//
// The map is made of parts. Each may have `update()` for a new scene, `load(name, data)` for a layer that has
// arrived, `keys()` for the legend, and `redraw()` for when a layer is switched on or off.

import { BaseMap } from "./basemap.js";
import { Channel } from "./channel.js";
import { Depots } from "./depots.js";
import { Features } from "./features.js";
import { Labels } from "./labels.js";
import { Legend } from "./legend.js";
import { People } from "./people.js";
import { Place } from "./place.js";
import { Roads } from "./roads.js";
import { learnSigns } from "./signs.js";
import { Stations } from "./stations.js";
import { Tools } from "./tools.js";
import { Trailers } from "./trailers.js";
import { View } from "./view.js";
import { Zones } from "./zones.js";

// From the bottom up. Leaflet's own tile pane is at 200, and its marker pane at 600.
const PANES = { outlines: 150, hills: 250, stationDiscs: 299, picked: 390, shapes: 400, squares: 410, roads: 420, sight: 440, labels: 445, points: 450 };

const PARTS = {
  legend: Legend,
  tools: Tools,
  features: Features,
  stations: Stations,
  trailers: Trailers,
  zones: Zones,
  depots: Depots,
  roads: Roads,
  place: Place,
  people: People,
  labels: Labels,
  base: BaseMap,
};

// The figures stand on the page, above the map. They are put there at once, as the page is slow to run.
function showFigures({ figures, incident, revision }) {
  const strip = parent.document.querySelector(`.figures[data-incident="${incident}"]`);
  if (figures && strip?.dataset.revision < revision) strip.outerHTML = figures;
}

export function start(map) {
  for (const [name, zIndex] of Object.entries(PANES)) map.createPane(name).style.zIndex = zIndex;
  const container = map.getContainer();
  map.createPane("aside", container);
  // What the parts share. One canvas holds all shapes that take clicks, because only the topmost canvas would get them.
  const app = { map, scene: null, parts: [], renderer: L.canvas({ pane: "shapes", padding: 0.3, tolerance: 5 }), ask, post, showStatus };
  const wanted = {};
  let shown = "";
  let layersDue = 0;
  let answersDue = 0;

  // The state is "busy" until the map and the figures are current, "shown" until the page is too, and then "ready".
  function showStatus() {
    if (!app.legend) return;
    const { channel, scene } = app;
    const busy = channel.waiting || scene.pending || layersDue > 0 || answersDue > 0;
    container.dataset.state = busy ? "busy" : channel.apart ? "shown" : "ready";
    app.tools.showStatus(channel.waiting ? "Saving…" : scene.pending ? "Checking coverage…" : "");
    app.legend.update();
    // After the next frame, or the page's run would hold that back.
    if (!busy) requestAnimationFrame(() => setTimeout(() => channel.bringUpPage()));
  }

  // The server's answer, or null if it is away or has a newer layer. Either way another scene follows.
  async function ask(url, question = {}, options = {}) {
    answersDue++;
    container.dataset.state = "busy";
    try {
      const response = await fetch(`${url}?${new URLSearchParams(question)}`.replace(/\?$/, ""), options);
      return await response.json();
    } catch {
      return null;
    } finally {
      // Whoever asked draws the answer first.
      setTimeout(() => --answersDue || showStatus());
    }
  }

  // The same, for a question that is more than numbers.
  function post(url, question) {
    return ask(url, {}, { method: "POST", body: JSON.stringify(question) });
  }

  function build() {
    for (const [name, colour] of Object.entries(app.scene.colours)) document.body.style.setProperty(`--${name}`, colour);
    learnSigns(app.scene.signs);
    app.view = new View(app);
    for (const [name, Part] of Object.entries(PARTS)) app[name] = new Part(app);
    app.parts = Object.keys(PARTS).map((name) => app[name]);
    map.on("click", (event) => [app.tools, app.trailers, app.stations, app.place].some((part) => part.click(event)));
    map.on("popupopen popupclose", ({ type }) => container.classList.toggle("card-open", type === "popupopen"));
  }

  function deliver(name, data) {
    for (const part of app.parts) part.load?.(name, data);
  }

  // Until a layer's new data arrives it is delivered as null: unknown, rather than as it last was.
  async function fetchLayer(name, url) {
    if (wanted[name] === url) return;
    wanted[name] = url;
    deliver(name, null);
    if (!url) return;
    layersDue++;
    const data = await ask(url);
    layersDue--;
    if (wanted[name] !== url) return;
    if (data) return deliver(name, data);
    // The next scene asks again, even if it is the same.
    delete wanted[name];
    shown = "";
  }

  function show(scene) {
    showFigures(scene);
    const text = JSON.stringify(scene);
    if (text === shown) return;
    shown = text;
    app.scene = scene;
    if (!app.parts.length) build();
    // Shapes are drawn on the copy of the world nearest the incident, so they are placed anew when that moves.
    if (app.view.update()) for (const name of Object.keys(wanted)) delete wanted[name];
    for (const [name, url] of Object.entries(scene.layers)) fetchLayer(name, url);
    for (const part of app.parts) part.update?.();
    app.view.obey();
  }

  app.channel = new Channel(app, show);
  return app.channel;
}
