// Large shapes, as `packed` in geometry.py sends them, painted on canvas tiles.

import { CanvasTiles, TILE_PX, blank, middleOf, worldPx } from "./tiles.js";

// As in geometry.py.
const STEPS_ACROSS_WORLD = 2 ** 30;
// A corner this near the last one changes nothing that can be seen.
const FINEST_PX = 0.6;
// A vital piece smaller than this is drawn as a dot of this size, or it would go unseen. In a far view all are small.
const SPECK_PX = 5;
const SPECK_ZOOM = 8;

// A list of shapes. A ring is one outline or line, and its owner is the place of its shape in the list.
export class Shapes {
  constructor({ xy = "", starts = [0], owners = [] } = {}) {
    const text = atob(xy);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    Object.assign(this, { xy: new Int32Array(bytes.buffer), starts, owners });
    this.boxes = owners.map((_, ring) => this.#box(ring));
  }

  get isEmpty() {
    return this.owners.length === 0;
  }

  #box(ring) {
    const { xy, starts } = this;
    let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let i = 2 * starts[ring]; i < 2 * starts[ring + 1]; i += 2) {
      left = Math.min(left, xy[i]);
      right = Math.max(right, xy[i]);
      top = Math.min(top, xy[i + 1]);
      bottom = Math.max(bottom, xy[i + 1]);
    }
    return { x: (left + right) / 2, y: (top + bottom) / 2, halfWidth: (right - left) / 2, halfHeight: (bottom - top) / 2 };
  }

  // Calls `visit(ring, x, y)` for each ring that may come within `reach` of a place. It gets the place in steps, on
  // the ring's own copy of the world.
  #near([worldX, worldY], reach, visit) {
    const y = worldY * STEPS_ACROSS_WORLD;
    const steps = reach * STEPS_ACROSS_WORLD;
    this.boxes.forEach((box, ring) => {
      const x = (worldX + Math.round(box.x / STEPS_ACROSS_WORLD - worldX)) * STEPS_ACROSS_WORLD;
      if (Math.abs(box.x - x) <= box.halfWidth + steps && Math.abs(box.y - y) <= box.halfHeight + steps) visit(ring, x, y);
    });
  }

  // For each owner that shows in a tile, its path in the tile's pixels.
  paths(address, { marginPx, specks }) {
    const { xy, starts, owners } = this;
    const scale = worldPx(address.z) / STEPS_ACROSS_WORLD;
    const half = TILE_PX / 2;
    const edge = half + marginPx;
    const paths = new Map();
    this.#near(middleOf(address), edge / worldPx(address.z), (ring, middleX, middleY) => {
      if (!paths.has(owners[ring])) paths.set(owners[ring], new Path2D());
      const path = paths.get(owners[ring]);
      const [first, last] = [starts[ring], starts[ring + 1] - 1];
      const xOf = (i) => (xy[2 * i] - middleX) * scale;
      const yOf = (i) => (xy[2 * i + 1] - middleY) * scale;
      const sidesOf = (x, y) => (x < -edge) | ((x > edge) << 1) | ((y < -edge) << 2) | ((y > edge) << 3);
      let drawnX = xOf(first);
      let drawnY = yOf(first);
      path.moveTo(half + drawnX, half + drawnY);
      const { halfWidth, halfHeight } = this.boxes[ring];
      if (specks && address.z >= SPECK_ZOOM && 2 * Math.max(halfWidth, halfHeight) * scale < SPECK_PX) {
        return path.arc(half + drawnX - SPECK_PX / 2, half + drawnY, SPECK_PX / 2, 0, 2 * Math.PI);
      }
      // A ring ends where it began. `closePath` would take longer with each ring of the path.
      for (let i = first + 1; i <= last; i++) {
        const x = xOf(i);
        const y = yOf(i);
        if (i < last) {
          const unseen = sidesOf(drawnX, drawnY) & sidesOf(x, y) & sidesOf(xOf(i + 1), yOf(i + 1));
          if (unseen || Math.abs(x - drawnX) + Math.abs(y - drawnY) < FINEST_PX) continue;
        }
        path.lineTo(half + x, half + y);
        drawnX = x;
        drawnY = y;
      }
    });
    return paths;
  }

  // An owner's rings, as lists of Leaflet's positions.
  ringsOf(owner) {
    const place = (i) => L.CRS.EPSG3857.pointToLatLng(L.point(this.xy[2 * i], this.xy[2 * i + 1]), Math.log2(STEPS_ACROSS_WORLD / 256));
    const rings = [...this.owners.keys()].filter((ring) => this.owners[ring] === owner);
    return rings.map((ring) => Array.from({ length: this.starts[ring + 1] - this.starts[ring] }, (_, i) => place(this.starts[ring] + i)));
  }
}

// A paint has a `fill` with its `fillOpacity`, and a `stroke` with its `width`, `strokeOpacity` and `dashes`.
export function paintPath(context, path, { fill, fillOpacity = 1, stroke, width = 1, strokeOpacity = 1, dashes = [] }) {
  if (fill) Object.assign(context, { fillStyle: fill, globalAlpha: fillOpacity }).fill(path, "evenodd");
  if (!stroke) return;
  Object.assign(context, { strokeStyle: stroke, lineWidth: width, globalAlpha: strokeOpacity, lineJoin: "round" });
  context.setLineDash(dashes);
  context.stroke(path);
}

// `options.paints(owner)` lists the paints of a shape, from the bottom up. None hides it.
export const ShapeLayer = CanvasTiles.extend({
  shapes: new Shapes(),

  show(shapes = this.shapes) {
    this.shapes = shapes;
    this.repaint();
  },

  paintTile(tile) {
    const paths = this.shapes.paths(tile.address, this.options);
    const context = blank(tile, paths.size);
    const paints = [...paths].map(([owner, path]) => [path, this.options.paints(owner)]);
    // Level by level, so that one line's casing never lies over another line.
    for (let level = 0; paints.some(([, list]) => list[level]); level++) {
      for (const [path, list] of paints) if (list[level]) paintPath(context, path, list[level]);
    }
  },
});
