// The legend, in a bar under the map, and the menu of layers. Each part of the map lists in `keys` the looks that it
// has something to draw with: by name, or as `{ name, look, active }`, where `active` says that it shows for now.

import { element, panel } from "./dom.js";
import { symbolOf } from "./signs.js";

const MOST_ENTRIES = 8;

// "Station, up" and "Station, down" make "Station: up, down".
function entryOf(looks) {
  const head = looks[0].label.split(", ")[0];
  const rest = ({ label }) => (label.startsWith(`${head}, `) ? label.slice(head.length + 2) : label.toLowerCase());
  if (looks.length === 1) return element("li", {}, symbolOf(looks[0]), looks[0].label.replace(", ", " "));
  const items = looks.flatMap((look, index) => [symbolOf(look), index ? rest(look) : look.label.replace(", ", " ")]);
  return element("li", {}, ...items);
}

export class Legend {
  #listed = "";
  // The optional layers that are on. They are remembered for as long as the tab is open.
  #on = new Set(JSON.parse(sessionStorage.getItem("layers")));

  constructor(app) {
    this.app = app;
    this.list = element("ul");
    this.choices = panel("div", "choices");
    this.menu = element("details", { className: "layers" }, element("summary", {}, "Layers"), this.choices);
    document.body.append(element("div", { className: "legend" }, this.list, this.menu));
    app.map.on("click movestart", () => (this.menu.open = false));
    this.scale = L.control.scale({ position: "bottomleft", maxWidth: 140 });
  }

  isOn(name) {
    return this.#on.has(name);
  }

  turn(name, on) {
    this.#on[on ? "add" : "delete"](name);
    sessionStorage.setItem("layers", JSON.stringify([...this.#on]));
    for (const part of this.app.parts) part.redraw?.();
    this.app.showStatus();
  }

  #choice({ name, look }) {
    const box = element("input", { type: "checkbox", checked: this.isOn(name), onchange: () => this.turn(name, box.checked) });
    return element("label", {}, box, symbolOf(look), look.shown === "chosen" ? `${look.label}, for every crew` : look.label);
  }

  update() {
    const { map, parts, scene } = this.app;
    const order = Object.keys(scene.looks);
    const found = parts.flatMap((part) => part.keys?.() ?? []).filter(Boolean);
    const byName = new Map(found.map((key) => [key.name ?? key, key.name ? key : { name: key, look: scene.looks[key] }]));
    const keys = order.map((name) => byName.get(name)).filter(Boolean);
    const shown = keys.filter(({ name, look, active }) => look.shown === "always" || this.isOn(name) || active);
    const listed = JSON.stringify([keys.map(({ look }) => look), shown.map(({ name }) => name), scene.miles]);
    if (listed === this.#listed) return;
    this.#listed = listed;
    Object.assign(this.scale.options, { metric: !scene.miles, imperial: scene.miles });
    this.scale.addTo(map);

    // The topmost first, and what is always shown before the rest. The menu explains whatever finds no room.
    const ranked = shown.toReversed().toSorted((a, b) => (a.look.shown !== "always") - (b.look.shown !== "always"));
    const entries = [...new Set(ranked.map(({ look }) => look.entry).filter(Boolean))].slice(0, MOST_ENTRIES);
    const looksOf = (entry) => {
      const looks = shown.map(({ look }) => look).filter((look) => look.entry === entry);
      return entry === "zones" ? looks.toSorted((a, b) => Boolean(b.hatch) - Boolean(a.hatch)).slice(0, 1) : looks;
    };
    const inLegend = entries.map(looksOf);
    this.list.replaceChildren(...inLegend.map(entryOf));
    const others = keys.filter(({ look }) => look.shown === "always" && !inLegend.flat().includes(look));
    this.choices.replaceChildren(
      ...keys.filter(({ look }) => look.shown !== "always").map((key) => this.#choice(key)),
      ...(others.length ? [element("strong", {}, "Also on the map")] : []),
      ...others.map(({ look }) => element("p", {}, symbolOf(look), look.label)),
    );
    this.menu.hidden = this.choices.children.length === 0;
  }
}
