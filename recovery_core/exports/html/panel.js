// The words beside the map, from the JSON in #plan. Text reaches the page only through textContent.
// This file and map.js are joined into one function.
const plan = JSON.parse(document.getElementById("plan").textContent);

function add(parent, tag, text = "", className = "") {
  const node = Object.assign(document.createElement(tag), { textContent: text, className });
  parent?.append(node);
  return node;
}

function addSentences(parent, sentences, className = "") {
  for (const sentence of sentences.filter(Boolean)) add(parent, "p", sentence, className);
}

function addBox(parent, text, tone, className = "alert") {
  const { ink, tint } = plan.tones[tone];
  Object.assign(add(parent, "p", text, className).style, { borderColor: ink, background: tint });
}

function addTable(parent, rows, header = [], className = "") {
  if (!rows.length) return;
  const table = add(parent, "table", "", className);
  for (const row of header.length ? [header, ...rows] : rows) {
    const line = add(table, "tr");
    for (const cell of row) add(line, row === header ? "th" : "td", cell).dir = "auto";
  }
}

function addSection(parent, name, open = false) {
  const section = Object.assign(add(parent, "details"), { open });
  add(section, "summary", name);
  return section;
}

function addAccount(panel, account) {
  add(panel, "p", `Made ${plan.date} · WGS84 · ${account.basis}`, "muted");
  for (const alert of account.alerts) addBox(panel, alert, "bad");
  addBox(panel, account.headline, account.tone, `headline ${account.tone}`);
  addSentences(panel, [account.lead, account.priorities, account.backhaul, account.outlook]);
  for (const caution of account.cautions) addBox(panel, caution, "warning");
  for (const [header, rows] of [account.priority_places, account.places_left]) addTable(panel, rows, header);
  for (const [header, rows] of [account.stages, account.remains, account.hangs_on, account.running_out, plan.dishes]) addTable(panel, rows, header, "figures");
  addSentences(panel, [account.loads, account.never_covered, ...account.notes, plan.curve, plan.afresh]);
  addSentences(panel, [account.firmness, account.caveat], "muted");
}

function addGrounds(panel) {
  if (plan.notices.length) {
    addSentences(addSection(panel, `Notices (${plan.notices.length})`, plan.notices.length < 4), plan.notices);
  }
  addTable(addSection(panel, "Assumptions"), plan.assumptions);
  if (plan.out_of_reach.length) {
    const section = addSection(panel, `Ground out of reach (${plan.out_of_reach.length})`);
    for (const facts of plan.out_of_reach) addTable(section, facts);
  }
  const details = addSection(panel, "Details");
  const [header, rows] = plan.account.details;
  addTable(details, rows, header, "figures");
  add(details, "p", plan.account.details_note, "muted");
}

// A card takes the place of the panel's words, so that it never covers the map. With no title, it gives them back.
function showCard([title, facts, warnings] = [], steps = [], close = null) {
  const card = document.getElementById("card");
  card.replaceChildren();
  card.hidden = title === undefined;
  document.getElementById("words").hidden = !card.hidden;
  if (card.hidden) return;
  const head = add(card, "header");
  add(head, "p", title, "lead").dir = "auto";
  if (steps.length) {
    add(head, "button", "Directions ↓").addEventListener("click", () => card.querySelector(".directions").scrollIntoView());
  }
  Object.assign(add(head, "button", "✕"), { ariaLabel: "Close" }).addEventListener("click", close);
  for (const warning of warnings) addBox(card, warning, "bad");
  addTable(card, facts);
  addTable(card, steps, ["Roads to take", "For"], "directions");
  card.parentNode.scrollTop = 0;
}

// `regions` is the choice of region, and `goTo` shows a mast on the map.
function fillPanel(panel, regions, goTo) {
  const [standing, doubtful] = plan.standing;
  const band = Object.assign(document.getElementById("band"), { textContent: standing, hidden: !standing });
  band.style.background = plan.tones[doubtful ? "warning" : "neutral"].ink;
  addAccount(panel, plan.account);
  if (plan.regions.length > 1) panel.append(regions);
  const [changed, [header, rows]] = plan.changes;
  if (changed) {
    const section = addSection(panel, "Changes for crews", true);
    add(section, "p", changed);
    addTable(section, rows, header, "changes");
  }
  addGrounds(panel);
  const masts = plan.regions.flatMap((region) => region.masts).sort((a, b) => a.number - b.number);
  const list = masts.length ? addSection(panel, "Order of deployment", true) : null;
  for (const mast of masts) {
    const [title, , warnings] = markerOfMast(mast.number).card;
    const button = add(list, "button", "", "site");
    add(button, "span", `${mast.number}. ${title}`);
    add(button, "span", mast.summary, "muted");
    for (const warning of warnings) addBox(button, warning, "bad");
    button.addEventListener("click", () => goTo(mast));
  }
  add(panel, "p", `${plan.credits.join(". ")}.`, "muted");
}
