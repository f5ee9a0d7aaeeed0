// The tab's state: the scenario and view, kept in the address, with undo.
// The server draws the page from this state and keeps none of it.
Object.assign((window.busbarn ??= {}), {
  state: {},
  // `revision` rises with each change of scenario; `shown` is the one that the page shows.
  revision: 0,
  shown: null,
  undo: [],
  redo: [],
  notices: [],
  // Whether the state was last changed on this page, and not by following a link.
  touched: false,
  // Commands under way.
  running: 0,
});

(function (app) {
  const LINK_FORMAT = 1;
  // The longest address that Firefox takes, and dashboard/web/guards.py's limit on a state.
  const MAX_LINK_LENGTH = 1000000;
  const MAX_STATE_MB = 8;
  // Requests in a row that may go without a full answer: about two minutes of silence.
  const MOST_TRIES = 10;
  const TOO_LONG = "This scenario is too large for a link, so the page’s address no longer holds it. Save it, or download it as a file.";
  const listeners = new Set();
  const tab = crypto.getRandomValues(new Uint32Array(4)).join("-");
  let number = 0;
  const has = {};
  let awaited = null;
  let timer;
  let tries = 0;
  let version = 0;

  app.subscribe = (listener) => (listeners.add(listener), () => listeners.delete(listener));
  app.version = () => version;
  app.announce = () => {
    version += 1;
    document.body.classList.toggle("stale", app.shown !== app.revision);
    listeners.forEach((listener) => listener());
  };

  function toLink(state) {
    const bytes = new TextEncoder().encode(JSON.stringify({ format: LINK_FORMAT, ...state }));
    const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return "#" + text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  }

  const nestsWithin = (value, levels) =>
    typeof value !== "object" || value === null || (levels > 0 && Object.values(value).every((inner) => nestsWithin(inner, levels - 1)));

  function fromLink(hash) {
    if (hash.length < 2) return {};
    if (hash.length > MAX_LINK_LENGTH) {
      app.tell({ problems: ["This link is longer than Busbarn reads, so the base case is shown. Ask for the scenario as a file."] });
      return {};
    }
    try {
      const text = atob(hash.slice(1).replaceAll("-", "+").replaceAll("_", "/"));
      const bytes = Uint8Array.from(text, (letter) => letter.charCodeAt(0));
      const state = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
      if (state?.constructor === Object && nestsWithin(state, 20)) return state;
    } catch {
      // Told below.
    }
    app.tell({ problems: ["This link is damaged or cut short, so the base case is shown. Copy the whole link and try again."] });
    return {};
  }

  // A copy of `value` with one place changed. Null removes the place, and any table that it
  // empties. A key of a list is a member of that list, and a null key adds a member.
  function edited(value, [key, ...rest], fresh) {
    if (key === undefined) return fresh;
    if (key === null) return [...new Set([...(value ?? []), fresh])];
    if (Array.isArray(value)) {
      const kept = value.filter((member) => member !== key);
      return kept.length ? kept : null;
    }
    const entries = new Map(Object.entries(value ?? {}));
    const inner = edited(entries.get(key), rest, fresh);
    if (inner == null) entries.delete(key);
    else entries.set(key, inner);
    return entries.size ? Object.fromEntries(entries) : null;
  }

  const work = (state) => ({ case: state.case, scenario: state.scenario });
  // A step that Undo returns to. Its view comes back only along with its case.
  const step = (state) => ({ ...work(state), view: state.view });
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

  function adopt(state) {
    if (!same(work(state), work(app.state))) app.revision += 1;
    app.state = state;
    app.announce();
    app.refresh();
  }

  // An address that cannot hold the scenario holds none, and never an older one.
  function showInAddress(state, passing) {
    let link = toLink(state);
    if (link.length <= MAX_LINK_LENGTH) app.dismiss("long");
    else {
      link = toLink({ case: state.case });
      if (!passing) app.tell({ key: "long", problems: [TOO_LONG] });
    }
    try {
      history[passing ? "replaceState" : "pushState"](null, "", link);
    } catch {
      // Safari limits how often the address may change; the next change catches up.
    }
  }

  // `passing` changes, such as a pan, do not add a step for the Back button.
  function go(state, passing) {
    app.touched = true;
    showInAddress(state, passing);
    adopt(state);
  }

  app.edit = (edits, { passing = false } = {}) => {
    const state = edits.reduce((value, [path, fresh]) => edited(value, path, fresh) ?? {}, app.state);
    if (same(state, app.state)) return;
    if (new Blob([JSON.stringify(state)]).size > MAX_STATE_MB * 1e6) {
      return app.tell({ problems: [`This change would make the scenario larger than the ${MAX_STATE_MB} MB that the page takes. Use the command line for it.`] });
    }
    if (!same(work(state), work(app.state))) {
      app.undo = [...app.undo.slice(-199), step(app.state)];
      app.redo = [];
    }
    go(state, passing);
  };

  app.travel = (direction) => {
    const target = app[direction].pop();
    if (!target) return;
    app[direction === "undo" ? "redo" : "undo"].push(step(app.state));
    const view = target.case === app.state.case ? app.state.view : target.view;
    const before = app.state.case;
    go({ ...app.state, ...target, view });
    if (before && before !== target.case) app.run?.("step-case", { before });
  };

  // Null, with a notice, if the scenario has outgrown a link.
  app.link = () => {
    const link = toLink(app.state);
    if (link.length <= MAX_LINK_LENGTH) return location.href.split("#")[0] + link;
    app.tell({ key: "long", problems: [TOO_LONG] });
    return null;
  };

  app.request = ({ poll = false, counted = true }) => ({
    tab,
    number: counted ? ++number : number,
    revision: app.revision,
    state: app.state,
    map_size: app.mapSize(),
    poll,
    has: { ...has },
  });

  // Dash drops the reply to an older request, so only the newest state is ever drawn.
  function ask(poll) {
    clearTimeout(timer);
    document.body.dataset.busy = true;
    dash_clientside.set_props("request", { data: app.request({ poll }) });
    timer = setTimeout(() => {
      app.tell({ key: "silence", problems: ["Busbarn is not answering. Your scenario is safe on this page, which keeps trying."] });
      askAgain();
    }, Math.min(5000 + 2000 * tries, 15000));
  }

  function askAgain() {
    if (++tries < MOST_TRIES) return ask(false);
    const problems = ["Busbarn is not answering. Your scenario is safe on this page. Check that Busbarn is still running."];
    app.tell({ key: "silence", problems, yes: "Try again", agree: () => (app.dismiss("silence"), app.refresh()) });
  }

  app.refresh = (poll = false) => {
    tries = 0;
    ask(poll);
  };

  // Each part brings its own digest, so `has` is what is really on the page.
  app.received = (id, digest) => {
    has[id] = digest;
    finishReply();
  };

  app.replied = (reply) => {
    if (reply.number !== number) return;
    awaited = reply;
    // The server left out what the page had when it asked, which an earlier reply may since
    // have replaced. Asking again mends that.
    clearTimeout(timer);
    timer = setTimeout(askAgain, 500);
    finishReply();
  };

  function finishReply() {
    const reply = awaited;
    if (reply?.number !== number || Object.entries(reply.digests).some(([id, digest]) => has[id] !== digest)) return;
    awaited = null;
    clearTimeout(timer);
    app.shown = reply.revision;
    if (reply.case && !app.state.case) {
      app.state = { ...app.state, case: reply.case };
      if (location.hash) showInAddress(app.state, true);
    }
    app.dismiss("silence");
    document.body.dataset.busy = reply.busy || app.running > 0;
    if (reply.busy) timer = setTimeout(() => app.refresh(true), 40);
  }

  app.start = () => {
    addEventListener("popstate", () => {
      app.touched = false;
      const state = { case: app.state.case, ...fromLink(location.hash) };
      if (!same(work(state), work(app.state))) app.undo.push(step(app.state));
      adopt(state);
    });
    adopt(fromLink(location.hash));
  };
})(window.busbarn);
