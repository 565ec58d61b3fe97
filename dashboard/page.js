// What Streamlit's page does not do by itself: undo from the keyboard, keeping the box that is being typed in, and
// saying truly what a lost connection means. The map has its own scripts.
(() => {
  if (window.trailerPlan) return;
  window.trailerPlan = true;

  const STOPPED =
    "Trailer Plan is not answering. All that was saved is safe. If it was stopped, start trailer-dashboard again " +
    "on the same port: this page then goes on by itself.";
  // The box that has the focus, and whether it holds typing that has not been entered.
  let focused = null;

  const press = (key) => document.querySelector(`.st-key-${key} button`)?.click();

  // `bound.py` ends the key of each of its widgets with a random part, which changes when the widget is replaced.
  function nameOf(box) {
    return box.closest("[class*=st-key-]")?.className.match(/(st-key-\S+--)[0-9a-f]{8}(\s|$)/)?.[1];
  }

  document.addEventListener("focusin", ({ target }) => {
    const isBox = target.matches("textarea, input:is([type=text], [type=number], [type=search])");
    focused = isBox ? { box: target, name: nameOf(target), typed: null } : null;
  });

  document.addEventListener("input", ({ target }) => {
    if (target === focused?.box) focused.typed = target.value;
  });

  document.addEventListener("focusout", ({ target }) => {
    // A box that is being replaced loses the focus too, and is gone by the time this runs.
    setTimeout(() => {
      if (focused?.box === target && document.activeElement !== target) focused = null;
    });
  });

  function undoOrRedo(event) {
    const key = event.key.toLowerCase();
    const isTyping = focused?.box === event.target && focused.typed !== null;
    if (isTyping || !["y", "z"].includes(key)) return;
    event.preventDefault();
    press(key === "y" || event.shiftKey ? "Redo" : "Undo");
  }

  function enter() {
    // Typing back the value that a box held is no change to Streamlit, but it does correct a value that was refused.
    if (focused.name && focused.typed !== null) press("dismiss-errors");
    focused.typed = null;
  }

  document.addEventListener(
    "keydown",
    (event) => {
      if ((event.ctrlKey || event.metaKey) && !event.altKey) undoOrRedo(event);
      else if (event.key === "Enter" && event.target === focused?.box) enter();
    },
    true,
  );

  function followReplacedBox() {
    if (!focused?.name || focused.box.isConnected) return;
    const { name, typed } = focused;
    const box = document.querySelector(`[class*="${name}"] input`);
    if (!box || box.role === "combobox") return;
    box.focus();
    box.select();
    // The one way to type that React takes for the planner's own.
    if (typed !== null) document.execCommand("insertText", false, typed);
  }

  const banner = Object.assign(document.createElement("p"), { className: "stopped", role: "alert", textContent: STOPPED });

  // Streamlit's own message asks about the internet, which a planner may never have had.
  function showConnection() {
    const state = document.querySelector("[data-test-connection-state]")?.dataset.testConnectionState;
    if (state === "CONNECTED") return banner.remove();
    if (!banner.isConnected) document.body.append(banner);
    const dialog = document.querySelector("[data-testid=stDialog]");
    if (dialog?.textContent.includes("Connection error")) dialog.querySelector("[aria-label=Close]")?.click();
  }

  new MutationObserver(() => {
    followReplacedBox();
    showConnection();
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-test-connection-state"] });
})();
