// Events for Python. Each is repeated until a scene acknowledges it, since Streamlit keeps only the latest report.

export class Channel {
  #page = Math.random().toString(36).slice(2);
  #events = [];
  #count = 0;
  #session = null;

  constructor(app, onSend) {
    this.app = app;
    this.onSend = onSend;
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

  #report() {
    window.Streamlit.setComponentValue({ session: this.#session, page: this.#page, events: this.#events });
  }
}
