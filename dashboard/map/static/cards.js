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

// A labelled box, whose `changed()` gives `{ [name]: value }` if the planner has changed it. It holds a `value` of
// text, one of some `options` (pairs of a value and its words), a `number`, or a length in `metres`.
function input({ name, label, value, options, number, metres, ...properties }, { miles }) {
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

// A card's boxes and buttons. A button has a `label`, and calls `send` with its `event` and `details`, or else `run`s.
// One may bring `fields`: Enter presses it, and it sends what was changed in them, as does any that `saves`.
// `offer(buttons)` on the result replaces the buttons, and keeps what was typed.
export function offers(buttons, scene, send) {
  const inputs = buttons.flatMap((each) => each?.fields ?? []).flatMap((each) => (each ? [input(each, scene)] : []));
  const changes = () => Object.assign({}, ...inputs.map((each) => each.changed()));
  const press = ({ event, details, fields, saves = fields, run }) => {
    if (run) run();
    else if (!saves || node.reportValidity()) send(event, { ...details, ...(saves && changes()) });
  };
  const actions = row();
  const node = element("form", {}, ...inputs.map((each) => each.node), actions);
  node.offer = (given) => {
    const make = (each, index) => {
      const onclick = (click) => {
        click.preventDefault();
        press(each);
      };
      return button(each.label, onclick, { className: index ? "" : "primary", type: each.fields ? "submit" : "button" });
    };
    actions.replaceChildren(...given.filter(Boolean).map(make));
  };
  node.offer(buttons);
  return node;
}
