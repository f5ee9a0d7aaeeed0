// Presenting: the keys that start and end it, the full screen, and stepping through scenarios.
// The style sheet does the rest, from the class "presenting" on the top bar.
((app) => {
  const h = React.createElement;
  const isPresenting = () => Boolean(app.state.view?.present);
  const stop = () => app.edit([[["view", "present"], null]]);

  /** @typedef {{label: string, edits: Busbarn.Edit[]}} Option */

  /** @param {{options: Option[], current: string, children: React.ReactNode[]}} props */
  function Presenter({ options, current, children: [back, next] }) {
    app.useState();
    // An unsaved scenario keeps its place, though the server lists it only while it is shown.
    const [all] = React.useState(options);
    const place = React.useRef(all.findIndex((option) => option.label === current));
    /** @param {number} by */
    function step(by) {
      place.current = (place.current + by + all.length) % all.length;
      app.edit(all[place.current].edits);
    }
    React.useEffect(() => {
      /** @param {KeyboardEvent} event */
      function onKey(event) {
        const by = { ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1 }[event.key];
        if (!by || event.altKey || event.ctrlKey || event.metaKey) return;
        event.preventDefault();
        event.stopPropagation(); // or the map would pan too
        step(by);
      }
      document.addEventListener("keydown", onKey, true);
      return () => document.removeEventListener("keydown", onKey, true);
    });
    return h(
      "div",
      { className: "row" },
      h("button", { className: "button", "aria-label": "Previous scenario", onClick: () => step(-1) }, back),
      h("button", { className: "button", "aria-label": "Next scenario", onClick: () => step(1) }, next),
      h("strong", { id: "scenario-name", className: "name" }, current),
      h("span", { className: "place" }, `${place.current + 1} of ${all.length}`),
    );
  }

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && isPresenting()) stop();
    const typing = event.target instanceof Element && event.target.closest("input, textarea, select, .ag-cell");
    if (event.key?.toLowerCase() !== "p" || typing || event.ctrlKey || event.metaKey || event.altKey) return;
    document.getElementById("present")?.click();
  });

  // A browser gives the full screen only in answer to a click or a key, and may refuse even then.
  document.addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.closest("#present") && isPresenting()) {
      document.documentElement.requestFullscreen?.().catch(() => {});
    }
  });
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || stop());
  addEventListener("load", () =>
    app.subscribe(() => document.fullscreenElement && !isPresenting() && document.exitFullscreen()),
  );

  Object.assign(app.controls, { Presenter });
})(window.busbarn);
