// Dash's own graph and grid, for use inside a panel.
(function (app) {
  const h = React.createElement;
  const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };

  // Equal data keeps its identity, so a solve's progress does not redraw what has not changed.
  function useSteady(value) {
    const text = JSON.stringify(value);
    return React.useMemo(() => JSON.parse(text), [text]);
  }

  // Dash's graph keeps the handler of its first drawing, so a point carries its own edits.
  function pickPoint({ clickData }) {
    const edits = clickData?.points[0]?.customdata;
    if (edits) app.edit(JSON.parse(edits));
  }

  function Chart({ figure, label }) {
    const props = { figure: useSteady(figure), config: CONFIG, responsive: true, style: { height: "100%" }, setProps: pickPoint };
    return h("div", { className: "chart", role: "img", "aria-label": label }, h(dash_core_components.Graph, props));
  }

  (window.dashAgGridComponentFunctions ??= {}).Garages = ({ value, colours }) => {
    const names = Object.hasOwn(colours, value) ? [value] : (value ?? "").split(" + ");
    const swatch = (name) => Object.hasOwn(colours, name) && h("span", { className: "swatch", style: { color: colours[name] } });
    return h("span", { className: "garage-cell" }, ...names.map((name) => h("span", { className: "named" }, swatch(name), name || "–")));
  };

  (window.dashAgGridFunctions ??= {}).naturalOrder = (a, b) => String(a).localeCompare(String(b), undefined, { numeric: true });

  function columnOf({ title, kind }, n, rows, colours) {
    const longest = Math.max(title.length + 1, ...rows.map((row) => row.texts[n].length));
    const width = Math.min(260, 20 + 6.3 * longest + (kind === "garage" ? 16 : 0));
    const column = { field: `value${n}`, headerName: title, flex: width, minWidth: Math.min(width, kind === "garage" ? 130 : 108) };
    if (kind === "garage") return { ...column, cellRenderer: "Garages", cellRendererParams: { colours } };
    if (kind === "text") return { ...column, cellDataType: "text", comparator: { function: "naturalOrder" } };
    return { ...column, type: "rightAligned", cellDataType: "number", valueFormatter: { function: `params.data.text${n}` } };
  }

  // Dash normally keeps a component's props for it; inside a panel, this does.
  app.AgGrid = ({ onProps, ...props }) => {
    app.useState();
    const [own, setOwn] = React.useState({});
    const setProps = (change) => (setOwn((before) => ({ ...before, ...change })), onProps(change));
    return h(dash_ag_grid.AgGrid, { ...own, ...props, setProps, style: { height: "100%" } });
  };

  function Grid({ selects, selected, ...table }) {
    const { columns, rows, colours } = useSteady(table);
    const [filter, setFilter] = React.useState("");
    const columnDefs = useSteady(columns.map((column, n) => columnOf(column, n, rows, colours)));
    const rowData = React.useMemo(
      () => rows.map((row) => Object.fromEntries(row.values.flatMap((value, n) => [[`value${n}`, value], [`text${n}`, row.texts[n]]]))),
      [rows],
    );
    function onProps({ selectedRows }) {
      if (!Array.isArray(selectedRows) || !selectedRows.length || selectedRows[0].value0 === selected) return;
      app.edit([[["view", "route"], null], [["view", "garage"], null], [["view", selects], selectedRows[0].value0]]);
    }
    const grid = h(app.AgGrid, {
      columnDefs,
      rowData,
      getRowId: "params.data.value0",
      selectedRows: useSteady({ ids: selected ? [selected] : [] }),
      dashGridOptions: useSteady({
        rowHeight: 28,
        headerHeight: 30,
        quickFilterText: filter,
        rowSelection: { mode: "singleRow", checkboxes: false, enableClickSelection: true },
      }),
      onProps,
    });
    const label = `Filter the ${selects}s`;
    const search = h("input", { type: "search", placeholder: `${label}…`, "aria-label": label, value: filter, onChange: (e) => setFilter(e.target.value) });
    return h("div", { className: "grid" }, search, h("div", { className: "rows" }, grid));
  }

  dashAgGridComponentFunctions.RemoveRow = ({ data: { id }, table }) => {
    const args = JSON.stringify({ table, id });
    return h("button", { className: "link", "data-command": "remove-row", "data-args": args, "aria-label": `Remove ${id}` }, "Remove");
  };

  // Cells are text, which the server reads as it would a file's. What was typed stays until the
  // page has the server's answer to every edit, and so a refused one then goes back.
  function EditGrid({ table, ...data }) {
    const { columns, rows } = useSteady(data);
    const [typed, setTyped] = React.useState([]);
    app.useState();
    React.useEffect(() => {
      if (typed.length && !app.running && app.shown === app.revision) setTyped([]);
    });
    const rowData = React.useMemo(
      () => rows.map((row) => Object.assign({ ...row }, ...typed.filter(({ id }) => id === row.id))),
      [rows, typed],
    );
    const columnDefs = useSteady([
      ...columns.map(({ choices, ...column }) => ({
        ...column,
        cellDataType: false,
        comparator: { function: "naturalOrder" },
        ...(choices && { cellEditor: "agSelectCellEditor", cellEditorParams: { values: choices } }),
      })),
      { headerName: "Remove", pinned: "right", width: 84, sortable: false, cellRenderer: "RemoveRow", cellRendererParams: { table } },
    ]);
    function onProps({ cellValueChanged }) {
      for (const { data, colId, value } of cellValueChanged ?? []) {
        app.run("edit-cell", { table, id: data.id, column: colId, value: value ?? "" });
        setTyped((before) => [...before, { id: data.id, [colId]: value }]);
      }
    }
    // Enter on a row's last cell removes the row, for those without a mouse.
    const onKeyDown = ({ key, target }) => key === "Enter" && target.querySelector("button")?.click();
    const dashGridOptions = useSteady({ rowHeight: 28, headerHeight: 30, stopEditingWhenCellsLoseFocus: true });
    const grid = h(app.AgGrid, { id: "edit-grid", columnDefs, rowData, getRowId: "params.data.id", dashGridOptions, onProps });
    return h("div", { className: "rows edit-grid", onKeyDown }, grid);
  }

  Object.assign((app.controls ??= {}), { Chart, Grid, EditGrid });
})((window.busbarn ??= {}));
