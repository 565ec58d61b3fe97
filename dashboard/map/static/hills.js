// Hill shading, which the server draws from the incident's own terrain.

import { credit } from "./basemap.js";

export class Hills {
  #url = null;
  #tiles = null;

  constructor(app) {
    this.app = app;
  }

  update() {
    const { map, scene } = this.app;
    const url = scene.services.hills;
    if (url === this.#url) return;
    this.#url = url;
    this.#tiles?.remove();
    if (!url) return;
    const options = { pane: "hills", maxZoom: 19, updateWhenZooming: false, attribution: scene.hillsCredit && credit(scene.hillsCredit) };
    this.#tiles = L.tileLayer(`${url}?zoom={z}&column={x}&row={y}`, options).addTo(map);
  }
}
