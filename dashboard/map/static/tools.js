// The tools along the top of the map: drawing zones, adding a trailer, and going to a place.

import { addControl, button, element, facts, formatPosition, icon, iconButton, lonLat, openPopup, panel, row } from "./dom.js";
import { shapeOf, zoneStyle } from "./zones.js";

const SHAPES = {
  polygon: { Handler: L.Draw.Polygon, hint: "Click each corner, then the first one again." },
  rectangle: { Handler: L.Draw.Rectangle, hint: "Drag from one corner to the opposite one." },
  circle: { Handler: L.Draw.Circle, hint: "Drag from the centre outwards." },
};

export class Tools {
  // The tool in use: its `hint`, its `button`, and what to do on `click`, `finish` and `stop`.
  #active = null;
  #endedAt = -Infinity;

  constructor(app) {
    this.app = app;
    const { map, scene } = app;
    const options = Object.entries(scene.roles).map(([value, label]) => element("option", { value }, label));
    this.role = element("select", { ariaLabel: "What to draw", onchange: () => this.#active?.redraw?.() }, ...options);
    this.buttons = Object.fromEntries(
      Object.keys(SHAPES).map((shape) => [shape, iconButton(shape, `Draw a ${shape}`, () => this.#toggle(shape))]),
    );
    this.buttons.trailer = button(icon("plus"), () => this.#toggle("trailer"), { ariaLabel: "Add a trailer" });
    this.buttons.trailer.append("Trailer");
    this.hint = panel("div", "hint");
    this.status = element("div", { className: "status", role: "status" });
    const drawing = panel("div", "draw", element("span", {}, "Draw"), this.role, ...Object.values(this.buttons));
    this.below = element("div", { className: "below" }, this.hint, this.status);
    map.getContainer().append(element("div", { className: "top" }, drawing, this.#searchBox(), this.below));
    L.control.zoom({ position: "bottomright" }).addTo(map);
    addControl(map, "bottomright", panel("div", "home", iconButton("frame", "Show the whole incident", () => app.view.showAll())));

    // A new shape stays in view until the server has it.
    this.unsaved = L.layerGroup().addTo(map);
    map.on(L.Draw.Event.CREATED, ({ layer }) => {
      this.unsaved.addLayer(layer);
      app.channel.send("add-zone", { role: this.role.value, buffer: 0, ...shapeOf(layer) });
    });
    map.on(L.Draw.Event.DRAWSTOP, () => this.#end());
    map.on("contextmenu", ({ latlng }) => this.#active || this.pin(latlng));
    document.addEventListener("keydown", (event) => this.#press(event));
    this.#end();
  }

  #searchBox() {
    const label = "Go to coordinates or a station";
    const input = element("input", { type: "search", placeholder: label, ariaLabel: label, required: true });
    const form = panel("form", "search", input, element("button", {}, "Go"));
    form.onsubmit = (event) => {
      event.preventDefault();
      if (input.value.trim()) this.app.channel.send("find", { text: input.value });
    };
    return form;
  }

  #press(event) {
    if (event.key === "Escape") return this.#end();
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if (this.#active || event.target.matches("input") || !["y", "z"].includes(key)) return;
    event.preventDefault();
    this.app.channel.send(key === "y" || event.shiftKey ? "redo" : "undo");
  }

  update() {
    const { scene } = this.app;
    this.buttons.trailer.disabled = scene.planning || !scene.up;
    if (!this.app.channel.waiting) this.unsaved.clearLayers();
    if (scene.incident !== this.incident) this.#end();
    this.incident = scene.incident;
  }

  showStatus(text) {
    this.status.textContent = text;
  }

  // Returns whether the click was a tool's. The one that ends a drawing arrives just after the tool has gone.
  click(event) {
    if (!this.#active) return event.originalEvent.timeStamp - this.#endedAt < 100;
    this.#active.click?.(event);
    return true;
  }

  begin(tool) {
    this.#end();
    this.#active = tool;
    this.app.map.closePopup().getContainer().classList.add("tool-active");
    // On a touch screen, tapping out corners would count as double taps.
    this.app.map.doubleClickZoom.disable();
    if (tool.button) tool.button.ariaPressed = true;
    const finish = () => {
      // A polygon with too few corners is left to be drawn on.
      if (tool.finish() !== false) this.#end();
    };
    const actions = [tool.back && button("Back", tool.back), tool.finish && button("Finish", finish, { className: "primary" })];
    this.hint.replaceChildren(element("span", {}, tool.hint), ...actions.filter(Boolean), button("Cancel", () => this.#end()));
    this.hint.hidden = false;
  }

  #end() {
    const tool = this.#active;
    this.#active = null;
    if (tool) this.#endedAt = performance.now();
    tool?.stop?.();
    this.app.map.doubleClickZoom.enable();
    for (const each of Object.values(this.buttons)) each.ariaPressed = false;
    this.hint.hidden = true;
    this.app.map.getContainer().classList.remove("tool-active");
  }

  #toggle(name) {
    if (this.#active?.button === this.buttons[name]) this.#end();
    else if (name in SHAPES) this.draw(this.role.value, name);
    else this.begin({ hint: "Click where the trailer stands.", button: this.buttons.trailer, click: ({ latlng }) => this.#addTrailer(latlng) });
  }

  #addTrailer(latlng) {
    this.app.channel.send("add-trailer", { to: lonLat(latlng) });
    this.app.map.closePopup();
    this.#end();
  }

  draw(role, shape = "polygon") {
    const { map, scene } = this.app;
    this.role.value = role;
    const { color } = zoneStyle(role, scene.colours);
    const shapeOptions = { color, weight: 3, opacity: 1, fillOpacity: 0.15 };
    const handler = new SHAPES[shape].Handler(map, { shapeOptions, showArea: false, showLength: false, metric: !scene.miles });
    const corners = shape === "polygon" && {
      back: () => handler.deleteLastVertex(),
      finish: () => handler._markers.length > 2 && handler.completeShape(),
    };
    this.begin({
      hint: `${scene.roles[role]}: ${SHAPES[shape].hint}`,
      button: this.buttons[shape],
      stop: () => handler.disable(),
      // Choosing another role keeps the corners drawn so far.
      redraw: () => (this.hint.firstChild.textContent = `${scene.roles[this.role.value]}: ${SHAPES[shape].hint}`),
      ...corners,
    });
    handler.enable();
  }

  pin(latlng) {
    const add = button("Add a trailer here", () => this.#addTrailer(latlng), { className: "primary", disabled: this.buttons.trailer.disabled });
    openPopup(this.app.map, latlng, "This place", facts([["Position", formatPosition(...lonLat(latlng))]]), row(add));
  }
}
