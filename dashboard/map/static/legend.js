// The legend and the scale bar. The legend lists only what the map now shows.

import { addControl, element, panel } from "./dom.js";

export class Legend {
  #present = {};

  constructor(app) {
    this.app = app;
    this.list = element("ul");
    this.box = panel("details", "legend", element("summary", {}, "Legend"), this.list);
    this.box.open = true;
    this.scale = L.control.scale({ position: "bottomleft", maxWidth: 140 });
    this.#showScale();
    addControl(app.map, "bottomleft", this.box);
  }

  #showScale() {
    const { map, scene } = this.app;
    if (this.miles === scene.miles) return;
    this.miles = scene.miles;
    const place = this.scale.getContainer()?.parentNode;
    Object.assign(this.scale.options, { metric: !scene.miles, imperial: scene.miles });
    this.scale.addTo(map);
    place?.append(this.scale.getContainer());
  }

  load(name, data) {
    if (name === "proof") {
      this.#present.unreachable = data?.unreachable.length > 0;
      this.#present.illegal = data?.trailers.some((trailer) => trailer.problem);
    } else if (data) {
      this.#present[name] = data.length > 0;
    }
    this.update();
  }

  update() {
    const { scene } = this.app;
    const present = this.#present;
    const entries = [
      ["up", "Station up", scene.up],
      ["down", "Station down", scene.up],
      ["covered", "Covered by stations", scene.up],
      ["gap", scene.planned ? "Stays uncovered" : "Gap: no coverage", scene.up],
      ["unreachable", "Out of reach", present.unreachable],
      ["trailer", "Trailer and its disc", scene.sites.length],
      ["locked", "Deployed trailer", scene.sites.some(([, , locked]) => locked)],
      ["illegal", "Illegal site", present.illegal],
      ...Object.entries(scene.roles).map(([role, label]) => [role, label, present[role]]),
      ["people", "People", scene.layers.people],
      ["complex", "Triangle with no hole", scene.layers.complex],
    ].filter(([, , shown]) => shown);
    this.list.replaceChildren(...entries.map(([kind, label]) => element("li", {}, element("i", { className: `key-${kind}` }), label)));
    this.box.hidden = entries.length === 0;
    this.#showScale();
  }
}
