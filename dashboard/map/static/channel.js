// The line to Python: events go to the feed, and each reply is a scene. The page beside the map is brought up after.

// How often to ask whether another tab has changed the incident.
const WATCH_MS = 1500;
// The page waits this long at most for the map to finish, since the two would compete for the processor.
const HEAD_START_MS = 1200;

async function fetchJson(url, options) {
  const response = await fetch(url, options).catch(() => null);
  return response?.ok ? { content: await response.json().catch(() => null) } : null;
}

export class Channel {
  #name = Math.random().toString(36).slice(2);
  // Each is repeated until a scene acknowledges it.
  #events = [];
  #count = 0;
  // What the page's last run showed.
  #run = null;
  #exchanging = false;
  #again = false;
  #awaiting = false;
  #promptedFor = "";
  #promptedAt = 0;
  #patienceMs = WATCH_MS;

  constructor(app, show) {
    this.app = app;
    this.show = show;
    setInterval(() => this.#watch(), WATCH_MS);
    document.addEventListener("visibilitychange", () => this.#watch());
  }

  get waiting() {
    return this.#events.length > 0;
  }

  // Whether the page and the map have yet to show the same.
  get apart() {
    const { received, revision } = this.app.scene;
    return this.#exchanging || this.#run.revision !== revision || String(this.#run.received) !== String(received);
  }

  hear(run) {
    this.#run = run;
    this.#patienceMs = WATCH_MS;
    this.#exchange();
    this.app.showStatus();
  }

  send(type, details = {}) {
    this.#events.push({ ...details, type, number: ++this.#count, incident: this.app.scene.incident });
    this.#exchange();
    this.app.showStatus();
  }

  // One at a time, so that events and scenes keep their order.
  async #exchange() {
    this.#again = true;
    if (this.#exchanging) return;
    this.#exchanging = true;
    try {
      while (this.#again) {
        this.#again = false;
        const body = JSON.stringify({ page: this.#name, done: this.#events });
        const scene = (await fetchJson(this.#run.feed, { method: "POST", body }))?.content;
        if (!scene) continue;
        const [name, last] = scene.received;
        if (name === this.#name) this.#events = this.#events.filter((event) => event.number > last);
        this.show(scene);
        setTimeout(() => this.bringUpPage(), HEAD_START_MS);
      }
    } finally {
      this.#exchanging = false;
    }
    this.app.showStatus();
    this.#awaitFigures();
  }

  async #awaitFigures() {
    const { scene } = this.app;
    if (this.#awaiting || !scene?.pending) return;
    this.#awaiting = true;
    const latest = (await fetchJson(`${scene.services.latest}?after=${scene.revision}`))?.content;
    this.#awaiting = false;
    if (latest) this.#exchange();
  }

  // Has the page run, once, if it has not shown the planner's last event.
  bringUpPage() {
    const received = String(this.app.scene.received);
    if (received === String(this.#run.received) || received === this.#promptedFor) return;
    this.#promptedFor = received;
    this.#prompt();
  }

  // Asked from here, so that the page need not run at all while nothing happens. After a lost connection
  // Streamlit does not run it either, until it is prompted.
  async #watch() {
    if (document.hidden || !this.#run) return;
    if (this.waiting || !this.app.scene) this.#exchange();
    const answer = this.app.scene && (await fetchJson(this.app.scene.services.latest));
    if (!answer || this.#exchanging) return;
    const latest = answer.content;
    const behind = !latest || this.apart || latest.revision > this.#run.revision || latest.online !== this.app.scene.base.online;
    if (behind && Date.now() - this.#promptedAt > this.#patienceMs) {
      // A prompt restarts the run in progress, so a slow one must be given ever more time to finish.
      this.#patienceMs *= 2;
      this.#prompt();
    }
  }

  // Any value that differs from the last makes Streamlit run the page.
  #prompt() {
    this.#promptedAt = Date.now();
    window.Streamlit.setComponentValue({ at: this.#promptedAt });
  }
}
