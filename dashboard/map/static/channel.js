// Events for Python. Each is repeated until a scene acknowledges it, since Streamlit keeps only the latest report.

// How often to ask whether another tab has changed the incident.
const WATCH_MS = 1500;

export class Channel {
  #page = Math.random().toString(36).slice(2);
  #events = [];
  #count = 0;
  #session = null;

  constructor(app, onSend) {
    this.app = app;
    this.onSend = onSend;
    setInterval(() => this.#watch(), WATCH_MS);
  }

  // Asked from here, so that the page need not run at all while nothing happens.
  async #watch() {
    if (document.hidden) return;
    const latest = await fetch(this.app.scene.latestRevision).then((response) => response.json()).catch(() => null);
    if (latest > this.app.scene.revision) this.#report();
  }

  get waiting() {
    return this.#events.length > 0;
  }

  send(type, details = {}) {
    this.#events.push({ ...details, type, number: ++this.#count, incident: this.app.scene.incident });
    this.#report();
    this.onSend();
  }

  acknowledge() {
    const { session, received } = this.app.scene;
    if (received[0] === this.#page) this.#events = this.#events.filter((event) => event.number > received[1]);
    // A restarted server has a new session, which never saw the events that were waiting.
    const isNew = session !== this.#session;
    this.#session = session;
    if (isNew && this.waiting) this.#report();
  }

  // Any report that differs from the last makes Streamlit run the page.
  #report() {
    window.Streamlit.setComponentValue({ session: this.#session, page: this.#page, events: this.#events, at: Date.now() });
  }
}
