// The contents of a card, as cards.py describes them.

import { button, element, facts, field, row, shortUnit } from "./dom.js";
import { profileChart } from "./profile.js";

// What checking found about a feature.
export function findings(card, scene) {
  if (!card) return [element("p", {}, "Not checked yet")];
  return [
    ...card.warnings.map((warning) => element("p", { className: "down" }, warning)),
    card.path && profileChart(card.path, scene),
    facts(card.facts),
    card.more.length && element("details", {}, element("summary", {}, "More"), facts(card.more)),
  ].filter(Boolean);
}

// A labelled box. `changed()` gives `{ [name]: value }` if the planner has changed it, and else nothing.
// It holds a `value` of text, one of some `options` (pairs of a value and its words), a `number`, or a height in `metres`.
export function input({ name, label, value, options, number, metres, ...properties }, { miles }) {
  const unit = metres !== undefined && shortUnit(miles);
  const isNumber = unit || number !== undefined;
  const amount = unit ? metres && Number((metres / unit.metres).toFixed(1)) : number;
  const shown = String((isNumber ? amount : value) ?? "");
  const box = options
    ? element("select", {}, ...options.map(([each, words]) => element("option", { value: each, selected: each === shown }, words)))
    : element("input", { defaultValue: shown, ...(isNumber ? { type: "number", min: 0, step: "any" } : { maxLength: 200 }), ...properties });
  const entered = () => (!isNumber ? box.value.trim() : box.value === "" ? null : box.value * (unit.metres ?? 1));
  return { node: field(unit ? `${label} (${unit.name})` : label, box), changed: () => (box.value === shown ? {} : { [name]: entered() }) };
}

export function changesOf(inputs) {
  return Object.assign({}, ...inputs.map((each) => each.changed()));
}

// A card's buttons, with the boxes of one that has `fields`. `send(event, details)` is called on a press.
export function offers(buttons, scene, send, { primary = true } = {}) {
  const saving = buttons.find((each) => each.fields);
  const inputs = saving?.fields.map((each) => input(each, scene)) ?? [];
  const press = ({ event, details }, more) => send(event, { ...details, ...more });
  const onsubmit = (event) => {
    event.preventDefault();
    press(saving, changesOf(inputs));
  };
  const made = buttons.map((each) => (each === saving ? element("button", {}, each.label) : button(each.label, () => press(each))));
  if (primary) made[0]?.classList.add("primary");
  return element("form", { onsubmit, hidden: !made.length }, ...inputs.map(({ node }) => node), row(...made));
}
