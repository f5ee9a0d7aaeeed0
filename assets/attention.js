// The server solves likely clicks ahead of time, but only while someone is looking at the page.
document.addEventListener("visibilitychange", () => {
  const app = window.busbarn;
  if (app.shown === null) return;
  if (!document.hidden) return app.refresh();
  // A beacon is sent even as the tab closes. It is small, so it leaves the state out.
  const body = new FormData();
  body.set("request", JSON.stringify({ tab: app.request({ counted: false }).tab, number: 0 }));
  navigator.sendBeacon("command/look-away", body);
});
