import assert from "node:assert/strict";
import { test } from "node:test";
import { fromHash, growth, openTab, PAGE, read, toHash } from "./tab.mjs";

test("a link opens the same state in another tab, whatever its letters", () => {
  const tab = openTab();
  // In plain base 64, these marks become "+" and "/".
  tab.app.edit([[[], { case: "Łódź", scenario: { name: "東京 🚌 >>>???" }, view: { route: "007" } }]]);
  const link = tab.app.link();
  assert.equal(link, PAGE + tab.location.hash);
  assert.match(tab.location.hash, /^#[\w-]+$/);
  assert.deepEqual(openTab(tab.location.hash).state(), { format: 1, ...tab.state() });
});

test("the stored link of format 1 still opens, and is written back the same", () => {
  const hash = read("tests/formats/1/link.txt").trim();
  const tab = openTab(hash);
  assert.equal(tab.state().scenario?.name, "Every key");
  assert.deepEqual(tab.newest().state, fromHash(hash));
  assert.deepEqual(fromHash(new URL(String(tab.app.link())).hash), fromHash(hash));
  assert.equal(tab.told(), "");
});

test("an address with no link is the base case, without a word", () => {
  const tab = openTab();
  assert.deepEqual([tab.newest().state, tab.told()], [{}, ""]);
});

const DAMAGED = {
  "cut short": toHash({ scenario: { name: "A longer name" } }).slice(0, -8),
  "not base 64": "#!!!",
  "not UTF-8": `#${Buffer.from('{"case":"\xff"}', "latin1").toString("base64url")}`,
  "a list": toHash([1]),
  null: toHash(null),
  "nested too deeply": toHash({ view: JSON.parse("[".repeat(30) + "]".repeat(30)) }),
};
for (const [fault, hash] of Object.entries(DAMAGED)) {
  test(`a link that is ${fault} gives the base case and says so`, () => {
    const tab = openTab(hash);
    assert.deepEqual(tab.newest().state, {});
    assert.match(tab.told(), /damaged or cut short/);
  });
}

test("a link that is too long is not read", () => {
  const tab = openTab(toHash({ case: "x".repeat(800_000) }));
  assert.equal(tab.app.state.case === undefined, true);
  assert.match(tab.told(), /longer than Busbarn reads/);
});

test("a scenario that outgrows a link stays on the page, and the address holds no older one", () => {
  const tab = openTab(toHash({ case: "one", scenario: { name: "Short" } }));
  tab.app.edit([[["scenario", "name"], "x".repeat(800_000)]]);
  assert.equal(String(tab.newest().state.scenario?.name).length, 800_000);
  assert.equal(tab.location.hash, toHash({ format: 1, case: "one" }));
  assert.match(tab.told(), /too large for a link/);
  assert.equal(tab.app.link() === null, true);
  tab.app.travel("undo");
  assert.deepEqual([fromHash(tab.location.hash).scenario, tab.told()], [{ name: "Short" }, ""]);
});

test("a passing change adds no step for the Back button", () => {
  const tab = openTab();
  tab.app.edit(growth(5));
  tab.app.edit([[["view", "step"], 3]], { passing: true });
  assert.equal(tab.addresses.length, 2);
  assert.deepEqual(fromHash(tab.location.hash).view, { step: 3 });
});

test("an edit holds when the browser refuses to change the address", () => {
  const tab = openTab();
  tab.history.pushState = () => {
    throw new Error("Too many calls");
  };
  tab.app.edit(growth(5));
  assert.deepEqual(tab.newest().state, { scenario: { growth_percent: 5 } });
});

test("following a link that names no case stays in this one, and can be undone", () => {
  const tab = openTab(toHash({ case: "one" }));
  tab.app.edit(growth(5));
  assert.equal(tab.app.touched, true);
  tab.follow(toHash({ scenario: { name: "Theirs" } }));
  assert.deepEqual(tab.newest().state, { case: "one", scenario: { name: "Theirs" } });
  assert.equal(tab.app.touched, false);
  tab.app.travel("undo");
  assert.deepEqual(tab.state().scenario, { growth_percent: 5 });
});
