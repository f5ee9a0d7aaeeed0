// The route under the pointer, lit with its deadhead paths. This is drawn over the map, since
// redrawing the map itself would be slow and would end the hover.
(function (app) {
  const SVG = "http://www.w3.org/2000/svg";
  const layer = document.createElementNS(SVG, "svg");
  layer.classList.add("hovered");
  let wanted = null;

  app.endHover = () => {
    wanted = null;
    layer.remove();
  };

  function pathOf({ paths, colour, width, dash }, { xaxis, yaxis }) {
    const path = document.createElementNS(SVG, "path");
    const steps = paths.map((points) => "M" + points.map(([x, y]) => `${xaxis.l2p(x)},${yaxis.l2p(y)}`).join("L"));
    path.setAttribute("d", steps.join(""));
    Object.assign(path.style, { stroke: colour, strokeWidth: width, strokeDasharray: dash.join(" ") });
    return path;
  }

  app.hoverRoute = (mapId, route) => {
    if (wanted?.mapId === mapId && wanted.route === route) return;
    app.endHover();
    if (!route || app.shown !== app.revision) return;
    const mine = (wanted = { mapId, route });
    // A pointer that is only passing over asks for nothing.
    setTimeout(async () => {
      if (wanted !== mine) return;
      const { lines } = await app.query("route-lines", { route, map: mapId });
      if (wanted !== mine || !lines) return;
      const graph = document.querySelector(`#${mapId} .js-plotly-plot`);
      layer.replaceChildren(...lines.map((line) => pathOf(line, graph._fullLayout)));
      graph.querySelector(".main-svg").after(layer);
    }, 120);
  };
})((window.busbarn ??= {}));
