// Where people live, as squares whose area follows their number.

import { PointLayer, project } from "./points.js";

export class People {
  #url = null;

  constructor(app) {
    this.app = app;
    const paint = (context, each) => {
      Object.assign(context, { fillStyle: app.scene.colours.people, strokeStyle: "white", lineWidth: 0.7 });
      const { weight, most, largestPx } = this.squares.points;
      each((index, x, y) => {
        const side = 2 + largestPx * Math.sqrt(weight[index] / most);
        context.fillRect(x - side / 2, y - side / 2, side, side);
        if (side > 4) context.strokeRect(x - side / 2, y - side / 2, side, side);
      });
    };
    this.squares = new PointLayer({ pane: "squares", paint, opacity: 0.7 });
  }

  update() {
    this.redraw();
  }

  // A grid has a million places, so they are fetched only once the layer is switched on.
  async redraw() {
    const { ask, legend, map, scene } = this.app;
    const url = legend.isOn("people") && scene.services.people;
    if (url === this.#url) return;
    this.#url = url;
    this.squares.remove();
    const { lon, lat, weight } = (url && (await ask(url))) || {};
    if (!weight || url !== this.#url) return;
    const most = weight.reduce((a, b) => Math.max(a, b), 0);
    const points = project(weight.length, (index) => [lon[index], lat[index]]);
    this.squares.addTo(map).show({ ...points, weight, most, largestPx: weight.length > 2000 ? 4 : 13 });
  }

  keys() {
    return [this.app.scene.services.people && "people"];
  }
}
