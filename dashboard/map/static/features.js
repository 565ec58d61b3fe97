// The features of a plan or a survey, of the complex and of a drive test. Each is drawn by its look, whatever its kind.
//
// Those that share a look come as a group. A feature may belong to a mast, and stands out while that one is chosen.

import { findings, offers } from "./cards.js";
import { openAside } from "./dom.js";
import { ShapeLayer, Shapes } from "./shapes.js";
import { PX_PER_MM, hatching, markerIcon } from "./signs.js";

// Among main.js's panes: ground lies under the zones, and lines over the roads.
const [GROUND_Z, LINES_Z] = [300, 425];
// What no longer holds stays as a faint trace, but only while the next is on its way.
const STALE = 0.3;

// The paints of a look, from the bottom up. A fill with no outline is solid, on a see-through layer, so that
// overlaps are no darker.
function paintsOf(look, weight = 1) {
  const { colour, dashed, hatch, opacity } = look;
  const line = look.width && { stroke: colour, width: weight * look.width * PX_PER_MM, dashes: dashed ? [6, 4] : [] };
  if (!opacity && dashed) return [line];
  if (!opacity) return [{ stroke: "white", strokeOpacity: 0.7, width: line.width + 1.5 }, line];
  return [{ fill: hatch ? hatching(look) : colour, fillOpacity: line && !hatch ? opacity : 1, ...line }];
}

function layerOpacity({ hatch, opacity, width }) {
  return hatch || width ? 1 : opacity;
}

export class Features {
  // The mast whose features stand out, by its number; or 0.
  chosen = 0;
  // What checking found about each trailer, by its id; null while that is not known.
  trailers = null;
  #groups = { drawing: [], alternates: [], complex: [], measured: [] };
  #layers = new Map();
  // Those of the drawing that is shown. They go unanswered once it is replaced.
  #services = null;
  #popup = null;
  #chooser = null;
  #incident = null;
  #askedAlternates = false;

  constructor(app) {
    this.app = app;
    this.marks = L.layerGroup().addTo(app.map);
    this.picked = new ShapeLayer({ pane: "picked" }).addTo(app.map);
  }

  load(name, data) {
    if (!(name in this.#groups)) return;
    if (name === "drawing") {
      this.trailers = data?.trailers ?? null;
      this.#services = data && this.app.scene.services;
      this.#groups.alternates = [];
      this.#askedAlternates = false;
      // A card speaks of the plan as it was, but what is being typed in it matters more.
      if (!this.#popup?.isEdited()) this.#popup?.close();
    }
    if (data) this.#groups[name] = data.groups.map((group) => ({ ...group, shapes: group.shapes && new Shapes(group.shapes) }));
    if (data) this.redraw();
  }

  update() {
    const { incident, layers } = this.app.scene;
    const pending = this.app.scene.pending && incident === this.#incident;
    this.#incident = incident;
    const gone = Object.keys(this.#groups).filter((name) => this.#groups[name].length && layers[name] === null && (name !== "drawing" || !pending));
    for (const name of gone) this.#groups[name] = [];
    if (gone.length) this.redraw();
    this.#fade();
  }

  get #all() {
    return Object.values(this.#groups).flat();
  }

  #isWhole({ name, look }) {
    return look.shown === "always" || this.app.legend.isOn(name);
  }

  keys() {
    return this.#all.map((group) => ({ ...group, active: group.masts.includes(this.chosen || null) }));
  }

  #fade() {
    const share = this.app.scene.layers.drawing ? 1 : STALE;
    for (const layer of this.#layers.values()) layer.setOpacity(share * layerOpacity(layer.options.look));
    this.marks.eachLayer((marker) => marker.setOpacity(share));
  }

  // Draws the groups that are shown, or of those only the ones that `affected` picks.
  redraw(affected = () => true) {
    const shown = this.#all.filter((group) => this.#isWhole(group) || (group.look.shown === "chosen" && this.chosen));
    for (const [name, layer] of this.#layers) {
      if (!shown.some((group) => group.name === name) && this.#layers.delete(name)) layer.remove();
    }
    for (const group of shown) if (!group.marks && affected(group)) this.#paint(group);
    this.#placeMarks(shown.filter((group) => group.marks));
    this.#pick();
    this.#fade();
    this.#fetchAlternates();
  }

  // They take a search, so they are fetched only once they would be shown.
  async #fetchAlternates() {
    const { ask, legend, scene } = this.app;
    const services = this.#services;
    if (this.#askedAlternates || !services || !scene.services.alternates || !(this.chosen || legend.isOn("alternate"))) return;
    this.#askedAlternates = true;
    const found = await ask(scene.services.alternates);
    if (services !== this.#services) return;
    this.#askedAlternates = Boolean(found);
    if (found) this.load("alternates", found);
  }

  async #paint(group) {
    const { map, post, scene } = this.app;
    const { name, look, masts } = group;
    if (!this.#layers.has(name)) {
      const order = Object.keys(scene.looks).indexOf(name);
      (map.getPane(name) ?? map.createPane(name)).style.zIndex = look.opacity ? GROUND_Z + order : LINES_Z;
      this.#layers.set(name, new ShapeLayer({ pane: name, look }).addTo(map));
    }
    const layer = this.#layers.get(name);
    if (!group.shapes && this.#services) group.shapes = new Shapes((await post(this.#services.shapes, { look: name })) ?? undefined);
    if (!this.#all.includes(group)) return;
    const [plain, bold] = [paintsOf(look), paintsOf(look, look.opacity ? 1 : 1.6)];
    const paints = (owner) => (this.chosen && masts[owner] === this.chosen ? bold : this.#isWhole(group) ? plain : []);
    L.setOptions(layer, { look, paints, specks: look.vital && look.width > 0 });
    layer.show(group.shapes);
  }

  #placeMarks(groups) {
    const { scene, view } = this.app;
    const wanted = groups.flatMap((group) => group.marks.filter((mark) => this.#isWhole(group) || mark.mast === this.chosen));
    const order = Object.keys(scene.looks);
    const old = new Map(this.marks.getLayers().map((marker) => [marker.options.mark, marker]));
    for (const mark of wanted) {
      if (old.delete(mark)) continue;
      const look = scene.looks[mark.look];
      const interactive = Boolean(mark.card) || this.#groups.drawing.some((group) => group.name === mark.look);
      const options = { mark, icon: markerIcon(look, mark.look, mark.label), title: `${look.label}: ${mark.label}`, interactive, keyboard: interactive };
      const marker = L.marker(view.latLng(mark.at), { ...options, autoPanOnFocus: false, zIndexOffset: 20 * order.indexOf(mark.look) }).addTo(this.marks);
      marker.on("click", () => this.#open(mark));
      marker.on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && this.#open(mark));
    }
    for (const marker of old.values()) this.marks.removeLayer(marker);
  }

  // The group of the ground that belongs to a mast.
  #groundOf(mast) {
    return this.#all.find((group) => group.look.opacity && group.shapes && group.masts.includes(mast || null));
  }

  #pick() {
    const group = this.#groundOf(this.chosen);
    const paint = group && { fill: group.look.colour, fillOpacity: 0.4, stroke: group.look.colour };
    this.picked.options.paints = (owner) => (group.masts[owner] === this.chosen ? [paint] : []);
    if (group || !this.picked.shapes.isEmpty) this.picked.show(group?.shapes ?? new Shapes());
  }

  choose(mast) {
    if (mast === this.chosen) return;
    this.chosen = mast;
    this.redraw((group) => !group.look.opacity);
    this.app.showStatus();
  }

  // Keeps a mast chosen for as long as a card is open.
  chooseDuring(popup, mast) {
    this.#chooser = popup;
    this.choose(mast);
    // Not at once: a click on one of its own features closes the card first, and must still find that feature.
    popup.on("remove", () => setTimeout(() => this.#chooser === popup && this.choose(0)));
  }

  // The rings of the ground that belongs to a mast.
  ringsOf(mast) {
    const group = this.#groundOf(mast);
    return group?.shapes.ringsOf(group.masts.indexOf(mast)) ?? [];
  }

  // A marker's card; null while it is being checked.
  async cardOf(mark) {
    if (mark?.card) return mark.card;
    return mark && this.#services ? this.app.ask(this.#services.card, { index: mark.index }) : null;
  }

  // The card of a line or a polygon that is shown at a click, or null.
  async cardAt(latlng) {
    const looks = this.#all.filter((group) => this.#isWhole(group)).map(({ name }) => name);
    return this.#services && this.app.post(this.#services.cardAt, { ...this.app.view.aim(latlng), looks, mast: this.chosen });
  }

  #marksAt([lon, lat]) {
    return this.#groups.drawing.flatMap((group) => group.marks ?? []).filter(({ at }) => Math.abs(at[0] - lon) + Math.abs(at[1] - lat) < 3e-6);
  }

  // Opens the card of a mast's marker that stands at a position. Returns whether there is one.
  openAt(position) {
    const mark = this.#marksAt(position).find(({ mast }) => mast);
    if (mark) this.#open(mark);
    return Boolean(mark);
  }

  // Goes to a position, and opens the card of any marker there.
  visit(position) {
    this.app.view.goTo(position);
    const [mark] = this.#marksAt(position);
    if (mark) this.#open(mark);
  }

  async #open(mark) {
    const card = await this.cardOf(mark);
    if (card) this.showCard(card, this.app.view.latLng(mark.at));
  }

  showCard(card, latlng) {
    const { channel, map, scene } = this.app;
    const send = (event, details) => {
      channel.send(event, { ...details, layer: scene.layers.stations });
      map.closePopup();
    };
    const buttons = offers(card.buttons, scene, send);
    this.#popup = openAside(map, latlng, card.title, ...findings(card, scene), buttons);
    this.#popup.isEdited = () => [...buttons.querySelectorAll("input")].some((box) => box.value !== box.defaultValue);
    this.chooseDuring(this.#popup, card.mast);
  }
}
