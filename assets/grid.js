// A stand-in for Dash's grid. It fetches the real one's script, which then takes its place.
(() => {
  /** @type {{dash_ag_grid?: {AgGrid: React.FunctionComponent<object>}}} */
  const page = /** @type {object} */ (window);
  /** @type {Promise<boolean> | null} */
  let loading = null;

  /** @returns {Promise<boolean>} */
  const load = () =>
    new Promise((resolve) => {
      const script = document.createElement("script");
      script.src = document.querySelector("#grid-script")?.getAttribute("content") ?? "";
      script.onload = () => resolve(true);
      script.onerror = () => {
        loading = null;
        window.busbarn.tell({ problems: ["The table could not be loaded. Close its tab, and open it again."] });
        resolve(false);
      };
      document.head.append(script);
    });

  // The page draws itself again, and then finds the real grid under this name.
  function AgGrid() {
    React.useEffect(() => {
      loading ??= load();
      loading.then((loaded) => loaded && window.busbarn.announce());
    }, []);
    return null;
  }

  page.dash_ag_grid = { AgGrid };
})();
