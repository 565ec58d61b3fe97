// What the proof found: the gap, what stays uncovered, ground out of reach, and the complex. People too.

import { element, facts, hatching, openPopup } from "./dom.js";
import { PointLayer, circle, project } from "./points.js";

// A piece of uncovered ground smaller than this on screen is ringed, or it would go unseen.
const SPECK_PX = 5;

function specks(geometry) {
  const polygons = geometry?.coordinates ?? [];
  const boxes = polygons.map(([ring]) => L.bounds(ring));
  const points = project(polygons.length, (index) => polygons[index][0][0]);
  return { ...points, degrees: boxes.map((box) => Math.max(box.getSize().x, box.getSize().y)) };
}

export class Coverage {
  #data = {};
  #drawn = null;

  constructor(app) {
    this.app = app;
    const { map, scene } = app;
    const { colours } = scene;
    [this.uncovered, this.unreachable, this.complex] = [0, 1, 2].map(() => L.featureGroup().addTo(map));
    const paintSpecks = (context, each, zoom) => {
      Object.assign(context, { strokeStyle: colours.out_of_reach, fillStyle: colours.uncovered });
      each((index, x, y) => {
        if ((this.specks.points.degrees[index] / 360) * 256 * 2 ** zoom > SPECK_PX) return;
        circle(context, x, y, 3);
        context.fill();
        context.stroke();
      });
    };
    const paintPeople = (context, each) => {
      Object.assign(context, { fillStyle: colours.people, strokeStyle: "white", lineWidth: 0.7 });
      const { weight, most, largestPx } = this.people.points;
      each((index, x, y) => {
        const side = 2 + largestPx * Math.sqrt(weight[index] / most);
        context.fillRect(x - side / 2, y - side / 2, side, side);
        if (side > 4) context.strokeRect(x - side / 2, y - side / 2, side, side);
      });
    };
    this.specks = new PointLayer({ pane: "people", paint: paintSpecks, minZoom: 8 }).addTo(map);
    this.people = new PointLayer({ pane: "people", paint: paintPeople, opacity: 0.7 }).addTo(map);
  }

  load(name, data) {
    this.#data[name] = data;
    if (name === "people") this.#drawPeople(data);
    if (name === "complex") this.#drawComplex(data);
    if (name === "gap" || name === "proof") this.update();
  }

  #shape(geometry, style) {
    const { renderer, view } = this.app;
    return L.geoJSON(geometry, { style: { renderer, smoothFactor: 0.5, ...style }, coordsToLatLng: view.latLng });
  }

  update() {
    const { scene, zones } = this.app;
    const { gap, proof } = this.#data;
    const current = scene.planned ? proof?.uncovered : gap;
    if (current && current === this.#drawn) return;
    this.#drawn = current;
    this.unreachable.clearLayers();
    this.specks.show(specks(scene.planned ? current : null));
    if (!current) {
      // The last proof no longer holds. It stays as a grey trace only while the next is on its way.
      if (scene.pending || scene.layers.gap) this.uncovered.setStyle({ fillColor: "#999", fillOpacity: 0.2, stroke: false });
      else this.uncovered.clearLayers();
      return;
    }
    const { uncovered, out_of_reach: dark } = scene.colours;
    const fillOpacity = scene.planned ? 0.6 : 0.42;
    this.uncovered.clearLayers().addLayer(this.#shape(current, { color: uncovered, weight: 1, fillOpacity, interactive: false }));
    const style = { color: dark, weight: 1, fillColor: hatching(dark, { crossed: true }), fillOpacity: 0.6 };
    for (const piece of scene.planned ? proof.unreachable : []) {
      const open = (latlng) => openPopup(this.app.map, latlng, "Out of reach", facts(piece.facts));
      const layer = this.#shape(piece.geometry, style).addTo(this.unreachable);
      layer.on("click", ({ latlng, originalEvent }) => (originalEvent.openShape = () => open(latlng)));
    }
    zones.raise();
    this.unreachable.bringToFront();
    this.complex.bringToFront();
  }

  #drawPeople(people) {
    const { lon, lat, weight } = people ?? { weight: [] };
    const most = weight.reduce((a, b) => Math.max(a, b), 0);
    const points = project(weight.length, (index) => [lon[index], lat[index]]);
    this.people.show({ ...points, weight, most, largestPx: weight.length > 2000 ? 4 : 13 });
  }

  #drawComplex(complex) {
    this.complex.clearLayers();
    if (!complex) return;
    const { renderer, scene, view } = this.app;
    const points = complex.points.map(view.latLng);
    const corners = (simplex) => simplex.map((index) => points[index]);
    const style = { renderer, color: scene.colours.ink, interactive: false };
    L.polygon(complex.triangles.map((triangle) => [corners(triangle)]), { ...style, stroke: false, fillOpacity: 0.2 }).addTo(this.complex);
    L.polyline(complex.edges.map(corners), { ...style, weight: 1.2 }).addTo(this.complex);
    for (const { at, label } of complex.holes) {
      const icon = L.divIcon({ html: element("span", {}, label), className: "hole", iconSize: [0, 0] });
      L.marker(view.latLng(at), { icon, interactive: false, keyboard: false, zIndexOffset: 2000 }).addTo(this.complex);
    }
  }
}
