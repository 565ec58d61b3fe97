// Depots: their markers, which can be dragged, and the card that names or removes one.

import { offers } from "./cards.js";
import { facts, formatPosition, lonLat, openPopup } from "./dom.js";
import { markerIcon } from "./signs.js";

export class Depots {
  #shown = "";
  #dragging = false;
  #opened = "";

  constructor(app) {
    this.app = app;
    this.group = L.layerGroup().addTo(app.map);
  }

  update() {
    const { channel, scene, view } = this.app;
    const shown = JSON.stringify(scene.depots.map((depot) => [depot, view.latLng(depot.at)]));
    // A scene from before the planner's last move would make the marker jump back.
    if (channel.waiting || this.#dragging || shown === this.#shown) return;
    this.#shown = shown;
    // A card stays open, with what was typed in it, unless its own depot has changed.
    if (!scene.depots.some(({ at, name }) => String([at, name]) === this.#opened)) this.popup?.close();
    this.group.clearLayers();
    scene.depots.forEach((depot, index) => this.#add({ ...depot, title: depot.name || `Depot ${index + 1}` }));
  }

  #add(depot) {
    const { map, scene, view } = this.app;
    const options = { icon: markerIcon(scene.looks.depot, "depot"), title: depot.title, draggable: true, autoPanOnFocus: false, zIndexOffset: -100 };
    const marker = L.marker(view.latLng(depot.at), options).addTo(this.group);
    marker.on("click", () => this.#open(depot));
    marker.on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && this.#open(depot));
    marker.on("dragstart", () => {
      this.#dragging = true;
      map.closePopup();
    });
    marker.on("dragend", () => {
      this.#dragging = false;
      // Forgotten, so that the next scene puts the marker back if the move was refused.
      this.#shown = "";
      const to = lonLat(marker.getLatLng());
      this.#send("change-depot", depot, { to });
      depot.at = to;
    });
  }

  #send(type, { at }, details = {}) {
    this.app.channel.send(type, { at, ...details });
    this.app.map.closePopup();
  }

  #open(depot) {
    this.#opened = String([depot.at, depot.name]);
    const fields = [{ name: "name", label: "Name", value: depot.name, placeholder: "What crews call it" }];
    const buttons = [
      { label: "Save", event: "change-depot", details: { name: depot.name }, fields },
      { label: "Remove", event: "delete-depot" },
    ];
    const form = offers(buttons, this.app.scene, (type, details) => this.#send(type, depot, details));
    this.popup = openPopup(this.app.map, this.app.view.latLng(depot.at), depot.title, facts([["Position", formatPosition(...depot.at)]]), form);
  }

  keys() {
    return [this.app.scene.depots.length && "depot"];
  }
}
