// Inputs. Each shows the server's value, except while its own edit is on the way.
(function (app) {
  const h = React.createElement;

  // [value to show, show this while editing, apply edits and show it until they are drawn, forget it]
  function useDraft(value) {
    app.useState();
    const [draft, setDraft] = React.useState(null);
    const live = draft && (draft.editing || (draft.revision === app.revision && app.shown !== app.revision));
    const commit = (shown, edits) => {
      app.edit(edits);
      setDraft({ value: shown, revision: app.revision });
    };
    return [live ? draft.value : value, (shown) => setDraft({ value: shown, editing: true }), commit, () => setDraft(null)];
  }

  // React's onChange fires at every keystroke; the browser's own fires when the person is done.
  // A value that cannot be used is refused by name, and the field goes back to what it was.
  function Input({ onDone, onRefused, fault = () => "", ...props }) {
    const ref = React.useRef();
    React.useEffect(() => {
      const input = ref.current;
      function done() {
        const problem = input.validationMessage || fault(input.value);
        if (!problem) return app.dismiss("field"), onDone(input.value);
        const name = input.ariaLabel ?? input.labels[0].textContent;
        app.tell({ key: "field", problems: [`${name}: ${input.value || "that"} cannot be used. ${problem}`] });
        onRefused();
      }
      input.addEventListener("change", done);
      return () => input.removeEventListener("change", done);
    });
    return h("input", { ref, ...props });
  }

  const numberOf = (text) => (text === "" || text == null ? null : Number(text));

  // With `entry`, the number is one key of a table that a scenario replaces whole.
  function Field({ label, path, value, base, entry, ...input }) {
    const [shown, type, commit, onRefused] = useDraft(value ?? "");
    function onDone(text) {
      let fresh = numberOf(text) === (base ?? null) ? null : numberOf(text);
      if (entry) {
        const table = { ...entry.table, [entry.key]: numberOf(text) ?? undefined };
        const sorted = (prices) => JSON.stringify(prices, Object.keys(table).concat(Object.keys(entry.base)).sort());
        fresh = sorted(table) === sorted(entry.base) ? null : JSON.parse(sorted(table));
      }
      commit(text, [[path, fresh]]);
    }
    return h(
      "label",
      { className: value === base ? "field" : "field changed" },
      h("span", null, label),
      h(Input, { type: "number", name: entry?.key ?? path.at(-1), ...input, value: shown, onChange: (e) => type(e.target.value), onDone, onRefused }),
    );
  }

  function Limits({ name, path, low, high, baseLow, baseHigh = null, end, most, size, colour }) {
    const [shown, drag, commit, onRefused] = useDraft([low, high ?? ""]);
    const bases = [baseLow, baseHigh];
    const [least, greatest] = [numberOf(shown[0]) ?? 0, numberOf(shown[1]) ?? Infinity];
    const limitOf = (side, text) => numberOf(text) ?? bases[side];
    const stopped = (side, text) => (side ? Math.max(text, least) : Math.min(text, greatest));
    function fault(side, text) {
      const value = limitOf(side, text) ?? Infinity;
      if (value === stopped(side, value)) return "";
      return side ? `Lower its minimum of ${least} first.` : `Raise its maximum of ${greatest} first.`;
    }
    function finish(side, value) {
      const edit = [[...path, side ? "max_buses" : "min_buses"], value === bases[side] ? null : value];
      commit(shown.with(side, value ?? ""), [edit]);
    }
    const input = (type, side, more) =>
      h(Input, {
        type,
        min: 0,
        step: 1,
        className: side ? "high" : "low",
        "aria-label": `${side ? "Maximum" : "Minimum"} buses at ${name}`,
        title: side ? "Maximum buses" : "Minimum buses",
        value: type === "range" && shown[side] === "" ? side * end : shown[side],
        onChange: ({ target }) => drag(shown.with(side, type === "range" ? stopped(side, target.value) : target.value)),
        onDone: (text) => finish(side, type === "range" ? stopped(side, text) : limitOf(side, text)),
        fault: (text) => (type === "range" ? "" : fault(side, text)),
        onRefused,
        ...more,
      });
    const percent = (buses) => `${Math.min(100, (100 * buses) / end)}%`;
    const style = { "--low": percent(shown[0]), "--high": percent(shown[1] === "" ? end : shown[1]), "--size": percent(size ?? 0), color: colour };
    return h(
      "div",
      { className: "limits" },
      input("number", 0, { max: most }),
      h("div", { className: "slider", style }, input("range", 0, { max: end }), input("range", 1, { max: end })),
      input("number", 1, { max: most, placeholder: "any" }),
    );
  }

  function Choice({ id, label, options, chosen }) {
    const [picked, pick] = React.useState(chosen);
    React.useEffect(() => pick(chosen), [chosen, options]);
    const onChange = ({ target }) => (pick(target.value), app.edit(options[target.value].edits));
    const items = options.map((option, value) => h("option", { value }, option.label));
    return h("select", { id, "aria-label": label, value: picked, onChange }, ...items);
  }

  // An assumption and its range, as the fields of a form.
  function Sweep({ options, last }) {
    const [chosen, choose] = React.useState(last ?? options[0]);
    const onChange = ({ target }) => choose(options.find((option) => option.key === target.value));
    const end = (name, label) =>
      h("label", { key: chosen.key + name }, label, h("input", { name, type: "number", step: "any", required: true, defaultValue: chosen[name] }));
    const items = options.map(({ key, label }) => h("option", { key, value: key }, label));
    return [h("select", { key: "what", name: "assumption", "aria-label": "Assumption", value: chosen.key, onChange }, items), end("low", "from"), end("high", "to")];
  }

  function Search({ value, routes }) {
    const [text, setText] = React.useState(value);
    React.useEffect(() => setText(value), [value]);
    const find = (wanted) => app.edit([[["view", "route"], wanted.trim() || null], [["view", "garage"], null]]);
    const options = React.useMemo(() => routes.map(([id, name]) => h("option", { key: id, value: id }, name)), [routes]);
    return h(
      "div",
      { className: "search" },
      h(Input, {
        id: "search",
        type: "search",
        list: "route-list",
        maxLength: 200,
        autoComplete: "off",
        placeholder: "Find a route…",
        "aria-label": "Find a route",
        value: text,
        onChange: ({ target }) => (setText(target.value), target.value || find("")),
        onDone: find,
      }),
      h("datalist", { id: "route-list" }, options),
    );
  }

  function Stepper({ step, last, children: [back, next] }) {
    app.useState();
    const [playing, play] = React.useState(false);
    const wanted = Math.min(app.state.view?.step ?? step, last);
    const goTo = (to) => app.edit([[["view", "step"], Math.max(0, Math.min(last, to))]], { passing: true });
    React.useEffect(() => {
      if (!playing) return;
      if (wanted === last) return play(false);
      const timer = setTimeout(() => step === wanted && goTo(step + 1), 1100);
      return () => clearTimeout(timer);
    }, [playing, step, wanted, last]);
    const toggle = () => (wanted === last && goTo(0), play(!playing));
    return h(
      "div",
      { className: "stepper" },
      h("button", { id: "replay-play", className: "button primary", autoFocus: true, onClick: toggle }, playing ? "Pause" : "Play"),
      h("button", { id: "replay-back", className: "button", "aria-label": "Previous move", onClick: () => goTo(wanted - 1) }, back),
      h("button", { id: "replay-next", className: "button", "aria-label": "Next move", onClick: () => goTo(wanted + 1) }, next),
      h("input", { type: "range", "aria-label": "Move", min: 0, max: last, value: wanted, onChange: (e) => goTo(Number(e.target.value)) }),
    );
  }

  function History({ direction, label, children }) {
    app.useState();
    const props = { id: direction, className: "button", title: label, "aria-label": label };
    return h("button", { ...props, "aria-disabled": !app[direction].length, onClick: () => app.travel(direction) }, children);
  }

  function Upload({ command, args, className = "item", children, ...input }) {
    function onChange({ target }) {
      if (target.files.length) app.run(command, args, [...target.files]);
      target.value = "";
    }
    return h("label", { className }, children, h("input", { type: "file", className: "unseen", "data-upload": command, ...input, onChange }));
  }

  Object.assign((app.controls ??= {}), { Field, Limits, Choice, Sweep, Search, Stepper, History, Upload });
})((window.busbarn ??= {}));
