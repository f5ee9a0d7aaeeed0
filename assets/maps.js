// The maps: putting the server's parts together, and turning clicks and moves into edits.
(function (app) {
  const EARTH_KM = 6378.137;
  let parts = null;
  let pointerDown = false;
  let press = null;
  let placing = null;
  let placedAt = -Infinity;
  let undrawn = false;

  const plot = (id) => document.querySelector(`#${id} .js-plotly-plot`);

  app.mapSize = () => {
    const { clientWidth, clientHeight } = document.querySelector(".pane.front");
    return [clientWidth, clientHeight];
  };

  function withRouteTips(trace) {
    if (!trace.meta) return trace;
    const { ids, tips, routes } = trace.meta;
    const text = routes.map((route) => ids[route]);
    return { ...trace, meta: undefined, text, hovertext: routes.map((route) => tips[route]) };
  }

  function draw() {
    // Redrawing under a pressed pointer or a turning wheel would lose the click or jerk the drag.
    undrawn = pointerDown;
    if (undrawn || !parts) return;
    app.endHover();
    const camera = app.state.view?.camera;
    for (const [id, figure] of Object.entries(parts.figures)) {
      if (!figure) continue;
      const layout = structuredClone(figure.layout);
      if (camera?.length === 4 && camera.every(Number.isFinite)) {
        layout.xaxis.range = [camera[0], camera[2]];
        layout.yaxis.range = [camera[1], camera[3]];
      }
      const data = [...parts.ground.filter((trace) => !(trace.fill && layout.images.length)).map((trace) => ({ ...trace })), ...figure.data.map(withRouteTips)];
      dash_clientside.set_props(id, { figure: { data, layout } });
    }
  }

  let letGoTimer;
  function letGo(delay) {
    clearTimeout(letGoTimer);
    letGoTimer = setTimeout(() => {
      pointerDown = false;
      if (undrawn) draw();
    }, delay);
  }

  function look([west, east], [south, north]) {
    const camera = [west, south, east, north].map((edge) => Number(edge.toFixed(3)));
    if (east - west < 0.1 || camera.some((edge) => !(Math.abs(edge) < 1e5))) return draw();
    app.edit([[["view", "camera"], camera]], { passing: true });
    if (parts.figures["map-left"]) draw();
  }

  // Zoom by a factor, and pan by shares of the width and height.
  app.moveMap = ({ by = 1, x = 0, y = 0 }) => {
    const moved = ([low, high], share) => {
      const middle = (low + high) / 2 + (high - low) * share;
      return [middle - ((high - low) * by) / 2, middle + ((high - low) * by) / 2];
    };
    const { xaxis, yaxis } = plot("map").layout;
    look(moved(xaxis.range, x), moved(yaxis.range, y));
    draw();
  };

  const KEYS = {
    "+": { by: 0.6 },
    "=": { by: 0.6 },
    "-": { by: 1 / 0.6 },
    ArrowLeft: { x: -0.2 },
    ArrowRight: { x: 0.2 },
    ArrowUp: { y: 0.2 },
    ArrowDown: { y: -0.2 },
  };

  // Plotly clicks what it last hovered, which lags a quick hand, so garages are found here.
  function garageAt(graph, { clientX, clientY }) {
    const sites = graph.data.find((trace) => trace.name === "garages");
    const box = graph.getBoundingClientRect();
    const { xaxis, yaxis } = graph.layout;
    const scale = box.width / (xaxis.range[1] - xaxis.range[0]);
    const distances = (sites?.x ?? []).map((x, n) =>
      Math.hypot(box.left + (x - xaxis.range[0]) * scale - clientX, box.bottom - (sites.y[n] - yaxis.range[0]) * scale - clientY),
    );
    const nearest = Math.min(...distances);
    return nearest < 14 ? sites.customdata[distances.indexOf(nearest)] : null;
  }

  function positionAt(graph, clientX, clientY) {
    const box = graph.getBoundingClientRect();
    const along = ({ range: [low, high] }, share) => (low + (high - low) * share) / EARTH_KM;
    const degrees = (radians) => Number(((radians * 180) / Math.PI).toFixed(5));
    return {
      lat: degrees(Math.atan(Math.sinh(along(graph.layout.yaxis, (box.bottom - clientY) / box.height)))),
      lon: degrees(along(graph.layout.xaxis, (clientX - box.left) / box.width)),
    };
  }

  // The next click on the map runs `command` with that place. Enter takes the map's centre.
  app.startPlacing = ({ command, words }) => {
    placing = command;
    document.body.classList.add("placing");
    document.querySelector(".maps").focus();
    app.tell({ key: "placing", text: words, stays: true, cancel: app.stopPlacing });
  };

  app.stopPlacing = () => {
    // Plotly reports the same click a moment later, and that must not pick a route.
    placedAt = placing ? performance.now() : placedAt;
    placing = null;
    document.body.classList.remove("placing");
    app.dismiss("placing");
  };

  function place(graph, clientX, clientY) {
    const [command, position] = [placing, positionAt(graph, clientX, clientY)];
    app.stopPlacing();
    app.run(command, position);
  }

  function pressed(event) {
    pointerDown = true;
    app.endHover();
    const graph = event.button === 0 && event.target.closest(".js-plotly-plot");
    press = graph && { x: event.clientX, y: event.clientY, garage: garageAt(graph, event) };
    if (press?.garage) event.preventDefault();
    if (press) press.graph = graph;
  }

  // What follows the pointer while an added site is dragged.
  const ghost = Object.assign(document.createElement("div"), { className: "ghost" });

  function dragged({ clientX, clientY }) {
    if (!press?.garage?.[2]) return;
    Object.assign(document.body.appendChild(ghost).style, { left: `${clientX}px`, top: `${clientY}px` });
  }

  function released({ clientX, clientY }) {
    if (press && Math.hypot(clientX - press.x, clientY - press.y) < 8) {
      if (placing) place(press.graph, clientX, clientY);
      else if (press.garage) clickedGarage(press.garage);
    } else if (press?.garage?.[2] && press.graph.contains(document.elementFromPoint(clientX, clientY))) {
      const position = positionAt(press.graph, clientX, clientY);
      app.edit(Object.entries(position).map(([key, value]) => [["scenario", "garages", press.garage[0], key], value]));
    }
    ghost.remove();
    press = null;
  }

  app.watchMaps = () => {
    const maps = document.querySelector(".maps");
    maps.addEventListener("pointerdown", pressed, true);
    // Plotly would take a touch on a garage as a second click.
    maps.addEventListener("touchstart", (event) => press?.garage && event.stopPropagation(), true);
    addEventListener("pointermove", dragged, true);
    addEventListener("pointerup", released, true);
    for (const name of ["pointerup", "pointercancel"]) {
      addEventListener(name, () => letGo(30), true);
    }
    maps.addEventListener("wheel", () => {
      pointerDown = true;
      app.endHover();
      letGo(150);
    }, { capture: true, passive: true });
    maps.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && placing) {
        const box = plot("map").getBoundingClientRect();
        place(plot("map"), box.left + box.width / 2, box.top + box.height / 2);
      }
      if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      app.moveMap(KEYS[event.key]);
    });
    let size = app.mapSize();
    new ResizeObserver(() => {
      const [before, camera] = [size, app.state.view?.camera];
      size = app.mapSize();
      if (String(before) === String(size)) return;
      // A panel that opens crops the map at the same scale. A link's view is fitted whole.
      if (camera && app.touched && Math.min(...before, ...size) > 0) {
        const scale = Math.max(...[0, 1].map((axis) => (camera[axis + 2] - camera[axis]) / before[axis]));
        look(...[0, 1].map((axis) => [-1, 1].map((side) => (camera[axis] + camera[axis + 2] + side * scale * size[axis]) / 2)));
      }
      app.refresh();
    }).observe(document.querySelector(".pane.front"));
  };

  function clickedGarage([id, shownOpen, , switchable]) {
    if (app.state.view?.picking) return app.edit([[["view", "picking"], id]]);
    if (!switchable) return;
    const forced = (app.state.scenario?.garages?.[id]?.state ?? "auto") !== "auto";
    const opposite = shownOpen ? "closed" : "open";
    app.edit([[["scenario", "garages", id, "state"], forced ? null : opposite]]);
  }

  (window.dash_clientside ??= {}).busbarn = {
    replied: (reply) => app.replied(reply),
    drawMaps(ground, left, front) {
      parts = { ground: ground.value, figures: { "map-left": left.value, map: front.value } };
      draw();
      Object.entries({ ground, "left-figure": left, "map-figure": front }).forEach(([id, part]) => app.received(id, part.digest));
    },
    mapClicked(click) {
      const point = click?.points[0];
      if (performance.now() - placedAt < 500) return;
      if (typeof point?.customdata === "string") app.edit(JSON.parse(point.customdata));
      else if (point?.customdata) clickedGarage(point.customdata);
      else if (point?.text && app.state.view?.picking) app.edit([[["view", "picked", point.text], app.state.view.picking]]);
      else if (point?.text) app.edit([[["view", "route"], point.text], [["view", "garage"], null]]);
    },
    mapHovered(hover) {
      const point = hover?.points[0];
      app.hoverRoute(dash_clientside.callback_context.triggered_id, !pointerDown && !point?.customdata && point?.text);
    },
    mapMoved(change) {
      const range = (axis) => [0, 1].map((end) => change[`${axis}.range[${end}]`]);
      if (change?.["xaxis.range[0]"] !== undefined && change["yaxis.range[0]"] !== undefined) {
        look(range("xaxis"), range("yaxis"));
        // Dash would not report the same move a second time.
        dash_clientside.set_props(dash_clientside.callback_context.triggered_id, { relayoutData: null });
      }
    },
  };
})((window.busbarn ??= {}));
