import assert from "node:assert/strict";
import { test } from "node:test";
import { fromHash, growth, openTab } from "./tab.mjs";

const GARAGE = ["scenario", "garages", "A"];
const FORBID = ["scenario", "routes", "7", "forbid"];

test("an edit makes the tables on its path, keeps their neighbours and asks for the page", () => {
  const tab = openTab();
  tab.app.edit([[[...GARAGE, "max_buses"], 30]]);
  tab.app.edit([[[...GARAGE, "state"], "open"], ...growth(5)]);
  const state = { scenario: { garages: { A: { max_buses: 30, state: "open" } }, growth_percent: 5 } };
  assert.deepEqual(tab.state(), state);
  assert.deepEqual(tab.newest().state, state);
});

test("null removes a place and the tables that it empties, but zero and false are values", () => {
  const tab = openTab();
  tab.app.edit([[[...GARAGE, "max_buses"], 30], ...growth(0), [["view", "tiles"], false]]);
  tab.app.edit([[[...GARAGE, "max_buses"], null]]);
  assert.deepEqual(tab.state(), { scenario: { growth_percent: 0 }, view: { tiles: false } });
  tab.app.edit([...growth(null), [["view"], null]]);
  assert.deepEqual(tab.state(), {});
});

test("a list gains each member once, and goes with its last", () => {
  const tab = openTab();
  for (const garage of ["A", "B", "A"]) tab.app.edit([[[...FORBID, null], garage]]);
  assert.deepEqual(tab.state().scenario, { routes: { 7: { forbid: ["A", "B"] } } });
  tab.app.edit([[[...FORBID, "A"], null]]);
  assert.deepEqual(tab.state().scenario, { routes: { 7: { forbid: ["B"] } } });
  tab.app.edit([[[...FORBID, "B"], null]]);
  assert.deepEqual(tab.state(), {});
});

test("a garage may have the name of something that every object has", () => {
  const tab = openTab();
  for (const id of ["__proto__", "constructor"]) tab.app.edit([[["scenario", "garages", id, "state"], "open"]]);
  assert.equal(
    JSON.stringify(tab.app.state.scenario),
    '{"garages":{"__proto__":{"state":"open"},"constructor":{"state":"open"}}}',
  );
});

test("an edit that changes nothing asks nothing and leaves no step", () => {
  const tab = openTab();
  tab.app.edit(growth(5));
  const counts = () => [tab.requests.length, tab.addresses.length, tab.app.undo.length];
  const before = counts();
  tab.app.edit(growth(5));
  assert.deepEqual(counts(), before);
});

test("a change of view is neither a new revision nor a step for Undo", () => {
  const { app } = openTab();
  app.edit([[["view", "route"], "7"]]);
  assert.deepEqual([app.revision, app.undo.length], [0, 0]);
  app.edit(growth(5));
  assert.deepEqual([app.revision, app.undo.length], [1, 1]);
});

test("an edit that the server would refuse for its size is not made", () => {
  const tab = openTab();
  // Two bytes each, so it is over the limit in bytes and under it in letters.
  tab.app.edit([[["scenario", "name"], "é".repeat(4_000_001)]]);
  assert.equal(tab.app.state.scenario === undefined, true);
  assert.match(tab.told(), /larger than the 8 MB/);
});

test("a listener hears of changes until it leaves", () => {
  const { app } = openTab();
  const heard = new Set();
  const leave = app.subscribe(() => heard.add(app.revision));
  app.edit(growth(1));
  leave();
  app.edit(growth(2));
  assert.deepEqual([heard.has(1), heard.has(2)], [true, false]);
});

test("Undo and Redo walk the edits, in the state and in the address, and stop at each end", () => {
  const tab = openTab();
  tab.app.edit(growth(1));
  tab.app.edit(growth(2));
  const seen = /** @type {const} */ (["undo", "undo", "undo", "redo", "redo", "redo"]).map((direction) => {
    tab.app.travel(direction);
    assert.deepEqual(fromHash(tab.location.hash).scenario, tab.state().scenario);
    return tab.state().scenario?.growth_percent;
  });
  assert.deepEqual(seen, [1, undefined, undefined, 1, 2, 2]);
});

test("a new edit ends Redo, and a change of view does not", () => {
  const { app } = openTab();
  app.edit(growth(1));
  app.travel("undo");
  app.edit([[["view", "route"], "7"]]);
  assert.equal(app.redo.length, 1);
  app.edit(growth(2));
  assert.equal(app.redo.length, 0);
});

test("Undo keeps the view, unless it goes back to another case", () => {
  const tab = openTab();
  tab.app.edit([[[], { case: "one", view: { route: "1" } }]]);
  tab.app.edit([[[], { case: "two", view: { route: "2" } }]]);
  tab.app.edit([...growth(5), [["view", "route"], "3"]]);
  tab.app.travel("undo");
  assert.deepEqual(tab.state(), { case: "two", view: { route: "3" } });
  tab.app.travel("undo");
  assert.deepEqual(tab.state(), { case: "one", view: { route: "1" } });
});

test("Undo reaches back 200 edits", () => {
  const tab = openTab();
  for (let n = 1; n <= 250; n++) tab.app.edit(growth(n));
  for (let n = 1; n <= 250; n++) tab.app.travel("undo");
  assert.deepEqual(tab.state().scenario, { growth_percent: 50 });
});
