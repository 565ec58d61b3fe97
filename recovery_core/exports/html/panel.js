// The words beside the map, from the JSON in #plan. Text reaches the page only through textContent.
// This file and map.js are joined into one function.
const plan = JSON.parse(document.getElementById("plan").textContent);

function add(parent, tag, text = "", className = "") {
  const node = Object.assign(document.createElement(tag), { textContent: text, className });
  parent?.append(node);
  return node;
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
  add(panel, "p", account.lead);
  for (const caution of account.cautions) addBox(panel, caution, "warning");
}

// The first few topics are open, and the rest wait under their headings.
function addTopics(panel, topics, open = 0) {
  topics.forEach(([heading, sentences, [header, rows], figures], index) => {
    const section = addSection(panel, heading, index < open);
    for (const sentence of sentences) add(section, "p", sentence);
    addTable(section, rows, header, figures ? "figures" : "");
  });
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
  addTopics(panel, plan.topics, 3);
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
  addTopics(panel, plan.grounds);
  add(panel, "p", plan.caveat, "muted");
  add(panel, "p", `${plan.credits.join(". ")}.`, "muted");
}
