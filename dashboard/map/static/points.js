// Many points and circles, painted on canvas tiles.

import { CanvasTiles, EARTH_RADIUS_M, TILE_PX, blank, mercatorY, middleOf, onWorld, worldPx } from "./tiles.js";

// Positions, and optionally discs of a radius in metres, on a world one unit wide.
export function project(count, position, radius = () => 0) {
  const [x, y, r] = [0, 1, 2].map(() => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    const [lon, lat] = position(i);
    const degrees = ((radius(i) / EARTH_RADIUS_M) * 180) / Math.PI;
    const [top, bottom] = [mercatorY(lat + degrees), mercatorY(lat - degrees)];
    x[i] = lon / 360 + 0.5;
    y[i] = (top + bottom) / 2;
    r[i] = (bottom - top) / 2;
  }
  return { x, y, r, count };
}

export function circle(context, x, y, radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

// `options.paint(context, each, zoom)` draws a tile. `each(visit)` calls `visit(index, x, y, radius)` in its pixels.
export const PointLayer = CanvasTiles.extend({
  points: project(0),

  show(points = this.points) {
    this.points = points;
    this.repaint();
  },

  paintTile(tile) {
    const { x, y, r, count } = this.points;
    const world = worldPx(tile.address.z);
    const half = TILE_PX / 2;
    const [middleX, middleY] = middleOf(tile.address);
    const inside = [];
    const across = (i) => (x[i] - middleX - Math.round(x[i] - middleX)) * world;
    for (let i = 0; i < count; i++) {
      const reach = half + r[i] * world + this.options.marginPx;
      if (Math.abs(y[i] - middleY) * world < reach && Math.abs(across(i)) < reach) inside.push(i);
    }
    const context = blank(tile, inside.length);
    const each = (visit) => inside.forEach((i) => visit(i, half + across(i), half + (y[i] - middleY) * world, r[i] * world));
    if (inside.length) this.options.paint(context, each, tile.address.z);
  },

  // The index of the point nearest a click and within some pixels of it, or -1.
  nearest(latlng, withinPx) {
    if (!this._map) return -1;
    const { x, y, count } = this.points;
    const [atX, atY] = onWorld(latlng);
    let [found, least] = [-1, withinPx / worldPx(this._map.getZoom())];
    for (let i = 0; i < count; i++) {
      if (Math.abs(y[i] - atY) > least) continue;
      const distance = Math.hypot(x[i] - atX - Math.round(x[i] - atX), y[i] - atY);
      if (distance < least) [found, least] = [i, distance];
    }
    return found;
  },
});
