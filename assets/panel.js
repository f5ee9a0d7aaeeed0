// The Dash component that draws a tree from dashboard/web/page/markup.py.
(function (app) {
  const h = React.createElement;

  app.useState = () => React.useSyncExternalStore(app.subscribe, app.version);

  // A figure of an older scenario never passes for a current one.
  function Total({ tag, children, ...props }) {
    app.useState();
    const total = app.shown === app.revision ? props["data-total"] : "";
    return h(tag, { ...props, "data-total": total }, children);
  }

  function build(node) {
    if (node == null || typeof node === "string") return node;
    const children = node.children.map(build);
    if ("data-total" in node.props) return h(Total, { tag: node.tag, ...node.props }, ...children);
    return h(app.controls[node.tag] ?? node.tag, node.props, ...children);
  }

  function Notice({ notice: { key, text, more = [], problems, link, busy, yes, agree, cancel } }) {
    const close = () => (cancel?.(), app.dismiss(key));
    return h(
      "div",
      { className: problems ? "notice bad" : "notice", role: problems ? "alert" : "status" },
      busy && h("span", { className: "spinner" }),
      h("div", { className: "words", tabIndex: problems || more.length ? 0 : undefined }, ...(problems ?? [text, ...more]).map((line) => h("p", null, line))),
      link && h("input", { readOnly: true, value: link, autoFocus: true, "aria-label": "Link", onFocus: (e) => e.target.select() }),
      yes && h("button", { className: "button primary", autoFocus: true, onClick: agree }, yes),
      (!busy || cancel) && h("button", { className: "button", onClick: close }, yes || cancel ? "Cancel" : "Close"),
    );
  }

  // This panel is the browser's own, and the last on the page, so it also starts things off.
  function Notices() {
    app.useState();
    React.useEffect(() => {
      app.watchMaps();
      setTimeout(app.start);
    }, []);
    const notices = app.notices.map((notice) => h(Notice, { key: notice.key, notice }));
    return h("div", { className: "notices", id: "notices" }, notices);
  }

  app.Panel = ({ id, tree }) => {
    React.useEffect(() => void (tree && app.received(id, tree.digest)), [tree]);
    return React.useMemo(() => (id === "notices" ? h(Notices) : build(tree?.value ?? null)), [id, tree]);
  };
})((window.busbarn ??= {}));
