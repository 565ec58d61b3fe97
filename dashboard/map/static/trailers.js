// Trailers: their markers, each with its id, and the card that moves, locks, names, retypes or deletes one.

import { findings, offers } from "./cards.js";
import { element, formatPosition, lonLat, openAside } from "./dom.js";
import { PointLayer, circle, project } from "./points.js";
import { markerIcon } from "./signs.js";
import { metresPerPixel } from "./tiles.js";

// More markers than this hide the map and slow it. Until the view is closer, trailers are dots.
const MAX_MARKERS = 350;
const MARKER_PX = 24;
// A trailer that is dropped this near allowed ground is put on it.
const SNAP_PX = 24;

// The shortest start of a type's name that tells it from the others, for its markers.
function tagOf(type, types) {
  const letters = [...type];
  const start = (length) => letters.slice(0, length).join("").toUpperCase();
  const length = [1, 2].find((each) => !types.some((other) => other !== type && other.toUpperCase().startsWith(start(each))));
  return length ? start(length) : String(types.indexOf(type) + 1);
}

export class Trailers {
  #sites = [];
  #shown = "";
  #markers = new Map();
  #card = null;
  #previewing = false;

  constructor(app) {
    this.app = app;
    const paintDots = (context, each) =>
      each((index, x, y) => {
        const look = this.#lookOf(this.#sites[index]);
        context.fillStyle = app.scene.looks[look].colour;
        circle(context, x, y, look === "trailer" || look === "locked" ? 2.5 : 5);
        context.fill();
      });
    this.dots = new PointLayer({ pane: "points", paint: paintDots }).addTo(app.map);
    this.trial = L.layerGroup().addTo(app.map);
    app.map.on("moveend", () => this.#placeMarkers());
  }

  // What checking found about a trailer, if that is known yet.
  #checked(site) {
    return this.app.features.trailers?.[site.id];
  }

  #lookOf(site) {
    return this.#checked(site)?.look ?? (site.locked ? "locked" : "trailer");
  }

  load(name) {
    if (name !== "drawing") return;
    this.update();
    this.#card?.describe();
  }

  update() {
    const { channel, scene } = this.app;
    // A scene from before the planner's last move would make the marker jump back.
    if (channel.waiting || this.dragging) return;
    const shown = JSON.stringify([scene.sites, scene.types]);
    if (shown !== this.#shown) {
      this.#shown = shown;
      this.#sites = scene.sites.map((site) => ({ ...site }));
      // A card stays open, with what was typed in it, unless its own trailer has changed.
      if (!scene.sites.some((site) => JSON.stringify([site, scene.types]) === this.#card?.of)) this.#card?.popup.close();
    }
    this.#paint();
    this.#placeMarkers();
  }

  #paint() {
    this.dots.show(project(this.#sites.length, (index) => this.#sites[index].at));
  }

  keys() {
    return [...new Set(this.#sites.map((site) => this.#lookOf(site)))];
  }

  #placeMarkers() {
    if (this.dragging) return;
    const { map, scene, view } = this.app;
    const bounds = map.getBounds().pad(0.1);
    let visible = [...this.#sites.keys()].filter((index) => bounds.contains(view.latLng(this.#sites[index].at)));
    if (visible.length > MAX_MARKERS) visible = [];
    const old = this.#markers;
    this.#markers = new Map();
    for (const index of visible) {
      const site = this.#sites[index];
      const key = JSON.stringify([view.latLng(site.at), site, scene.types, scene.planning]);
      const marker = old.get(key) ?? this.#makeMarker(site);
      old.delete(key);
      this.#markers.set(key, marker);
      this.#dress(marker, site);
    }
    for (const marker of old.values()) marker.remove();
    // Markers shrink with the footprints, so that a wide view still shows the ground between them.
    const radiusPx = scene.trailerRadius / metresPerPixel(map, map.getCenter());
    map.getContainer().classList.toggle("small-trailers", radiusPx < MARKER_PX);
  }

  #dress(marker, site) {
    const { looks, types } = this.app.scene;
    const name = this.#lookOf(site);
    if (marker.options.look === name) return;
    const icon = markerIcon(looks[name], `trailer ${name}`, site.id);
    if (types.length > 1 && site.type) icon.options.html.dataset.type = tagOf(site.type, types);
    const title = [`${looks[name].label}: ${site.id}`, site.name, site.type].filter(Boolean).join(", ");
    L.setOptions(marker, { look: name, title });
    marker.setIcon(icon).setZIndexOffset(name === "illegal" ? 3000 : 2000).addTo(this.app.map).getElement().title = title;
  }

  #makeMarker(site) {
    const { features, map, scene, view } = this.app;
    const { at, id, locked } = site;
    const marker = L.marker(view.latLng(at), { draggable: !locked && !scene.planning, autoPanOnFocus: false });
    const ghost = L.polygon([], { color: scene.colours.trailer, weight: 2, interactive: false });
    let rings = [];
    marker.on("click", () => this.#open(id));
    marker.on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && this.#open(id));
    marker.on("dragstart", () => {
      this.dragging = true;
      map.closePopup();
      // A ragged footprint would be another at the new place.
      rings = this.app.scene.ragged ? [] : features.ringsOf(this.#checked(site)?.mast);
      ghost.setLatLngs([]).addTo(map);
    });
    marker.on("drag", () => {
      const { lat, lng } = marker.getLatLng();
      this.#preview(marker, id);
      ghost.setLatLngs(rings.map((ring) => ring.map((corner) => [corner.lat + lat - at[1], corner.lng + lng - at[0]])));
    });
    marker.on("dragend", () => {
      this.dragging = false;
      ghost.remove();
      this.trial.clearLayers();
      const to = lonLat(marker.getLatLng());
      this.#send("change-trailer", id, { to, snap: this.snapM(marker.getLatLng()) });
      this.#sites.find((each) => each.id === id).at = to;
      // Forgotten, so that the next scene puts the marker back if the move was refused.
      this.#shown = "";
      this.#paint();
      this.#placeMarkers();
    });
    return marker;
  }

  // While a trailer is dragged, says whether it would have backhaul there. One question is out at a time.
  async #preview(marker, trailer) {
    const { post, scene, view } = this.app;
    if (this.#previewing || !scene.services.backhaulAt) return;
    this.#previewing = true;
    const at = marker.getLatLng();
    const found = await post(scene.services.backhaulAt, { trailer, to: lonLat(at), snap: this.snapM(at) });
    this.#previewing = false;
    if (!this.dragging) return;
    this.trial.clearLayers();
    if (!found) return;
    if (found.link) L.polyline([at, view.latLng(found.link)], { color: scene.colours.link, weight: 3, interactive: false }).addTo(this.trial);
    const options = { direction: "top", offset: [0, -14], permanent: true, className: `trial ${found.all_well ? "up" : "down"}` };
    L.tooltip(at, { ...options, content: element("span", {}, found.words) }).addTo(this.trial);
    if (!marker.getLatLng().equals(at)) this.#preview(marker, trailer);
  }

  // How far from where it is dropped a trailer may be put, in metres.
  snapM(latlng) {
    return SNAP_PX * metresPerPixel(this.app.map, latlng);
  }

  #send(type, id, details = {}) {
    this.app.channel.send(type, { id, ...details });
    this.app.map.closePopup();
  }

  click({ latlng }) {
    const index = this.#markers.size ? -1 : this.dots.nearest(latlng, 6);
    if (index >= 0) this.visit(index);
    return index >= 0;
  }

  visit(index) {
    if (!this.#sites[index]) return;
    this.app.view.goTo(this.#sites[index].at);
    this.#open(this.#sites[index].id);
  }

  async #open(id) {
    const { features, map, view } = this.app;
    const card = await features.cardOf(this.#checked({ id }));
    const { scene } = this.app;
    const site = scene.sites.find((each) => each.id === id);
    if (!site) return;
    const fields = [
      { name: "name", label: "Name", value: site.name, placeholder: "Crew or place" },
      { name: "typed", label: "Position", value: formatPosition(...site.at), required: true },
      scene.types.length > 1 && { name: "trailer_type", label: "Type", value: site.type, options: scene.types.map((type) => [type, type]) },
      scene.usesHeights && { name: "height_m", label: "Mast", metres: site.height, placeholder: "As its type" },
    ];
    const own = [
      { label: site.locked ? "Unlock" : "Mark deployed", event: "change-trailer", details: { locked: !site.locked }, saves: true },
      { label: "Save", event: "change-trailer", fields },
      { label: "Delete", event: "delete-trailer" },
    ];
    const form = offers(own, scene, (event, details) => this.#send(event, id, details));
    const found = element("div");
    const fill = (checked) => {
      found.replaceChildren(...findings(checked, scene));
      form.offer([...own, ...(checked?.buttons ?? [])]);
    };
    fill(card);
    const describe = async () => {
      const checked = this.#checked(site);
      features.choose(checked?.mast ?? 0);
      const latest = await features.cardOf(checked);
      if (checked === this.#checked(site)) fill(latest);
    };
    const popup = openAside(map, view.latLng(site.at), `Trailer ${site.id}${site.locked ? " (deployed)" : ""}`, found, form);
    this.#card = { popup, describe, of: JSON.stringify([site, scene.types]) };
    popup.on("remove", () => this.#card?.popup === popup && (this.#card = null));
    features.chooseDuring(popup, card?.mast ?? 0);
  }
}
