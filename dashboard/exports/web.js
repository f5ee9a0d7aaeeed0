// The exported web page: switching plans, and keeping the scale bar and labels true when zoomed.
(function () {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const map = byId("map");
  const [width, height] = data.size ?? [];
  const config = { displayModeBar: false, scrollZoom: true, doubleClick: false, showTips: false };
  let plan = data.first;
  let camera = null;

  function withRouteTips(trace) {
    if (!trace.meta) return { ...trace };
    const { tips, routes } = trace.meta;
    return { ...trace, meta: undefined, hovertext: routes.map((route) => tips[route]) };
  }

  // A name over each garage in view that has room for one.
  function nameTags(names, [west, east], [south, north]) {
    const perPixel = (east - west) / width;
    const taken = [];
    return names.flatMap(([x, y, text]) => {
      const half = text.length * 3.6 + 5;
      const clashes = ([a, b, other]) => Math.abs(a - x) / perPixel < half + other && Math.abs(b - y) / perPixel < 20;
      if (x < west || x > east || y < south || y > north || taken.some(clashes)) return [];
      taken.push([x, y, half]);
      const font = { size: 12, weight: 600 };
      return { x, y, text, font, yanchor: "bottom", yshift: 13, showarrow: false, bgcolor: "rgba(255,255,255,0.88)" };
    });
  }

  function drawScale([west, east], [south, north]) {
    // Mercator stretches distances away from the equator.
    const perPixel = (east - west) / width / Math.cosh((south + north) / 2 / data.earthKm) / data.unitKm;
    const power = 10 ** Math.floor(Math.log10(perPixel * 110));
    const length = power * ([5, 2].find((n) => n * power <= perPixel * 110) ?? 1);
    byId("scale").style.width = `${length / perPixel}px`;
    byId("scale").textContent = `${Number(length.toPrecision(1))} ${data.unit}`;
  }

  function draw() {
    const figure = data.maps[plan];
    const layout = { ...structuredClone(figure.layout), width, height };
    const whole = layout.xaxis.range;
    const [xs, ys] = structuredClone(camera) ?? [whole, layout.yaxis.range];
    const zoomed = Math.abs((xs[1] - xs[0]) / (whole[1] - whole[0]) - 1) > 0.02;
    layout.xaxis.range = xs;
    layout.yaxis.range = ys;
    if (zoomed) layout.annotations.push(...nameTags(figure.names, xs, ys));
    // The points that carry a route's tooltip drift apart as the map is enlarged.
    layout.hoverdistance = Math.min(60, Math.max(9, (5 * (whole[1] - whole[0])) / (xs[1] - xs[0])));
    const traces = [...data.ground, ...figure.data];
    if (!zoomed) traces.splice(traces.findIndex((trace) => trace.name === "rings"), 0, ...figure.labels);
    drawScale(xs, ys);
    return Plotly.react(map, traces.map(withRouteTips), layout, config);
  }

  const ranges = () => [map.layout.xaxis.range, map.layout.yaxis.range];

  function look(next) {
    camera = next;
    draw();
  }

  function zoom(by) {
    const around = ([low, high]) => [-1, 1].map((side) => (low + high + side * by * (high - low)) / 2);
    look(ranges().map(around));
  }

  function choose(name) {
    plan = name;
    for (const card of document.querySelectorAll("[data-plan]")) {
      card.setAttribute("aria-pressed", card.dataset.plan === name);
    }
    for (const part of document.querySelectorAll("[data-of]")) part.hidden = part.dataset.of !== name;
    if (map) draw();
  }

  function fitWindow() {
    const scale = byId("frame").clientWidth / width;
    Object.assign(byId("sheet").style, { width: `${width}px`, transform: `scale(${scale})` });
    byId("frame").style.height = `${height * scale}px`;
  }

  for (const card of document.querySelectorAll("[data-plan]")) card.onclick = () => choose(card.dataset.plan);
  choose(plan);
  if (!map) return;
  fitWindow();
  addEventListener("resize", fitWindow);
  map.on("plotly_relayout", () => look(ranges()));
  byId("zoom-in").onclick = () => zoom(0.6);
  byId("zoom-out").onclick = () => zoom(1 / 0.6);
  byId("zoom-fit").onclick = () => look(null);
})();
