// The drawer's height, which is dragged by its top edge or switched between usual and large.
((app) => {
  const h = React.createElement;
  /** Percent of the window's height. */
  const [LEAST, USUAL, LARGE] = [15, 32, 85];
  let kept = USUAL;

  /** @param {{children: React.ReactNode}} props */
  function DrawerGrip({ children }) {
    const [height, setHeight] = React.useState(kept);
    /** @param {number} percent */
    function resize(percent) {
      kept = Math.max(LEAST, Math.min(LARGE, percent));
      document.documentElement.style.setProperty("--drawer", `${kept}vh`);
      setHeight(kept);
    }
    const grip = h("div", {
      className: "grip",
      role: "separator",
      tabIndex: 0,
      "aria-label": "Height of the tab",
      "aria-valuemin": LEAST,
      "aria-valuemax": LARGE,
      "aria-valuenow": Math.round(height),
      /** @param {React.PointerEvent<HTMLElement>} event */
      onPointerDown: (event) => event.currentTarget.setPointerCapture(event.pointerId),
      /** @param {React.PointerEvent<HTMLElement>} event */
      onPointerMove({ currentTarget, pointerId, clientY }) {
        if (!currentTarget.hasPointerCapture(pointerId)) return;
        const tabs = currentTarget.parentElement?.clientHeight ?? 0;
        resize((100 * (innerHeight - clientY - tabs)) / innerHeight);
      },
      /** @param {React.KeyboardEvent} event */
      onKeyDown: ({ key }) => resize(height + ({ ArrowUp: 5, ArrowDown: -5 }[key] ?? 0)),
    });
    const large = height === LARGE;
    const props = { id: "enlarge", className: "bare", title: "Enlarge", "aria-label": "Enlarge this tab" };
    const onClick = () => resize(large ? USUAL : LARGE);
    return h(React.Fragment, null, grip, h("button", { ...props, "aria-pressed": large, onClick }, children));
  }

  Object.assign(app.controls, { DrawerGrip });
})(window.busbarn);
