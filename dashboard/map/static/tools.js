// The tools along the top of the map: drawing zones, adding a trailer or a depot, closing roads, and going to a place.
// A tool that does not apply to the incident is out of sight.

import { addControl, button, element, icon, iconButton, lonLat, panel } from "./dom.js";
import { shapeOf, zoneStyle } from "./zones.js";

const SHAPES = {
  polygon: { Handler: L.Draw.Polygon, hint: "Click each corner, then the first one again." },
  rectangle: { Handler: L.Draw.Rectangle, hint: "Drag from one corner to the opposite one." },
  circle: { Handler: L.Draw.Circle, hint: "Drag from the centre outwards." },
};

// Ctrl+Z is then the box's own.
function isTyping(target) {
  return target.matches("input:not([type=checkbox])") && target.value !== (target.dataset.entered ?? target.defaultValue);
}

export class Tools {
  // The tool in use: its `hint`, its `button`, and what to do on `click`, `finish` and `stop`.
  #active = null;
  #endedAt = -Infinity;
  #roles = "";
  #type = "";

  constructor(app) {
    this.app = app;
    const { map } = app;
    this.role = element("select", { ariaLabel: "What to draw", onchange: () => this.#active?.redraw?.() });
    this.buttons = Object.fromEntries(
      Object.keys(SHAPES).map((shape) => [shape, iconButton(shape, `Draw a ${shape}`, () => this.#toggle(shape))]),
    );
    const shapes = Object.values(this.buttons);
    const add = (name, picture, label, ariaLabel) => {
      this.buttons[name] = element("button", { type: "button", ariaLabel, onclick: () => this.#toggle(name) }, icon(picture), label);
      return this.buttons[name];
    };
    const trailer = add("trailer", "plus", "Trailer", "Add a trailer");
    this.roadTools = panel("div", "draw", add("depot", "plus", "Depot", "Add a depot"), add("close-road", "barrier", "Close road", "Close or reopen roads"));
    this.hint = panel("div", "hint");
    this.status = element("div", { className: "status", role: "status" });
    const drawing = panel("div", "draw", element("span", {}, "Draw"), this.role, ...shapes, trailer);
    this.below = element("div", { className: "below" }, this.hint, this.status);
    this.top = element("div", { className: "top" }, drawing, this.roadTools, this.#searchBox(), this.below);
    map.getContainer().append(this.top);
    const measure = () => map.getContainer().style.setProperty("--tools", `${this.top.offsetTop + this.top.offsetHeight}px`);
    new ResizeObserver(measure).observe(this.top);
    L.control.zoom({ position: "bottomright" }).addTo(map);
    addControl(map, "bottomright", panel("div", "home", iconButton("frame", "Show the whole incident", () => app.view.showAll())));

    // A new shape stays in view until the server has it.
    this.unsaved = L.layerGroup().addTo(map);
    map.on(L.Draw.Event.CREATED, ({ layer }) => {
      this.unsaved.addLayer(layer);
      app.channel.send("add-zone", { role: this.role.value, buffer: 0, ...shapeOf(layer) });
    });
    map.on(L.Draw.Event.DRAWSTOP, () => this.#end());
    map.on("contextmenu", ({ latlng }) => this.#active || app.place.open(latlng));
    document.addEventListener("keydown", (event) => this.#press(event));
    this.#end();
  }

  #searchBox() {
    const label = "Go to a town, road, station, trailer, depot or position";
    const input = element("input", { type: "search", placeholder: "Name or position", title: label, ariaLabel: label, required: true });
    const form = panel("form", "search", input, element("button", {}, "Go"));
    form.onsubmit = (event) => {
      event.preventDefault();
      input.dataset.entered = input.value;
      if (input.value.trim()) this.app.channel.send("find", { text: input.value, near: lonLat(this.app.map.getCenter()) });
    };
    return form;
  }

  #press(event) {
    if (event.key === "Escape") return this.#end();
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if (this.#active || isTyping(event.target) || !["y", "z"].includes(key)) return;
    event.preventDefault();
    this.app.channel.send(key === "y" || event.shiftKey ? "redo" : "undo");
  }

  update() {
    const { scene } = this.app;
    this.buttons.trailer.disabled = !this.canAddTrailer;
    this.roadTools.hidden = !scene.services.roads;
    if (this.roadTools.hidden && this.roadTools.contains(this.#active?.button ?? null)) this.#end();
    this.#listRoles();
    if (!this.app.channel.waiting) this.unsaved.clearLayers();
    if (scene.incident !== this.incident) this.#end();
    this.incident = scene.incident;
  }

  #listRoles() {
    const { drawable, roles } = this.app.scene;
    if (String(drawable) === this.#roles) return;
    this.#roles = String(drawable);
    const chosen = this.role.value;
    this.role.replaceChildren(...drawable.map((value) => element("option", { value, selected: value === chosen }, roles[value])));
  }

  get canAddTrailer() {
    return !this.app.scene.planning && Boolean(this.app.scene.up);
  }

  isActive(name) {
    return this.#active?.button === this.buttons[name];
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
    this.app.map.getContainer().classList.toggle("closing-roads", this.isActive("close-road"));
    if (tool.button) tool.button.ariaPressed = true;
    const finish = () => {
      // A polygon with too few corners is left to be drawn on.
      if (tool.finish() !== false) this.#end();
    };
    const actions = [tool.choice, tool.back && button("Back", tool.back), tool.finish && button("Finish", finish, { className: "primary" })];
    this.hint.replaceChildren(element("span", {}, tool.hint), ...actions.filter(Boolean), button(tool.leave ?? "Cancel", () => this.#end()));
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
    this.app.map.getContainer().classList.remove("tool-active", "closing-roads");
  }

  #toggle(name) {
    if (this.isActive(name)) this.#end();
    else if (name in SHAPES) this.draw(this.role.value, name);
    else this.use(name);
  }

  // Starts one of the tools that work by a click.
  use(name) {
    const { roads, trailers } = this.app;
    const add = (latlng) => this.addAt(name, latlng);
    const { click, ...tool } = {
      trailer: { hint: "Click where the trailer stands.", choice: this.typeChoice(), click: (at) => this.addTrailerAt(at, trailers.snapM(at)) },
      depot: { hint: "Click where the trailers start, beside a road.", click: add },
      gateway: { hint: "Click the place that has backhaul.", click: add },
      priority: { hint: "Click the place that must be served.", click: add },
      "close-road": { hint: "Click a road or a bridge to close it, and again to reopen it.", leave: "Done", click: (at) => roads.toggle(at) },
    }[name];
    this.begin({ ...tool, button: this.buttons[name], click: ({ latlng }) => click(latlng) });
  }

  get #chosenType() {
    const { types } = this.app.scene;
    return types.includes(this.#type) ? this.#type : (types[0] ?? "");
  }

  // A list for the type of the next trailer, if the fleet has several.
  typeChoice() {
    const options = this.app.scene.types.map((value) => element("option", { value, selected: value === this.#chosenType }, value));
    const onchange = ({ target }) => (this.#type = target.value);
    return options.length > 1 && element("select", { ariaLabel: "Type of trailer", onchange }, ...options);
  }

  addAt(kind, latlng, details = {}) {
    this.app.channel.send(`add-${kind}`, { to: lonLat(latlng), ...details });
    this.app.map.closePopup();
    this.#end();
  }

  addTrailerAt(latlng, snap = 0) {
    this.addAt("trailer", latlng, { snap, trailer_type: this.#chosenType });
  }

  draw(role, shape = "polygon") {
    const { map, scene } = this.app;
    this.role.value = role;
    const { color } = zoneStyle(role, scene.looks);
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
}
