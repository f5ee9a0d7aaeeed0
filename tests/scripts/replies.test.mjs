import assert from "node:assert/strict";
import { test } from "node:test";
import { fromHash, growth, openTab, toHash } from "./tab.mjs";

const HOUR = 3_600_000;

test("the page is stale from an edit until its reply, and then asks no more", () => {
  const tab = openTab();
  tab.reply();
  tab.app.edit(growth(5));
  assert.deepEqual([tab.isStale(), tab.body.dataset.busy], [true, true]);
  tab.reply();
  assert.deepEqual([tab.isStale(), tab.body.dataset.busy], [false, false]);
  tab.wait(HOUR);
  assert.equal(tab.requests.length, 2);
});

test("the reply to an older request is dropped", () => {
  const tab = openTab();
  tab.app.edit(growth(1));
  const older = tab.newest();
  tab.app.edit(growth(2));
  tab.reply({}, older);
  assert.deepEqual([tab.app.shown, tab.isStale()], [null, true]);
  tab.reply({ digests: { rail: "a" } });
  tab.reply({}, older);
  tab.app.received("rail", "a");
  assert.deepEqual([tab.app.shown, tab.isStale()], [2, false]);
});

test("a reply that an edit overtakes while its parts are drawn is dropped too", () => {
  const tab = openTab();
  tab.reply({ digests: { rail: "a" } });
  tab.app.edit(growth(1));
  tab.app.received("rail", "a");
  assert.deepEqual([tab.app.shown, tab.body.dataset.busy], [null, true]);
});

test("a reply counts once every part has its digest, and the next request lists them", () => {
  const tab = openTab();
  tab.app.received("rail", "a");
  tab.app.received("results", "old");
  tab.reply({ digests: { rail: "a", results: "b" } });
  assert.equal(tab.app.shown, null);
  tab.app.received("results", "b");
  assert.equal(tab.app.shown, 0);
  tab.app.refresh();
  assert.deepEqual(tab.newest().has, { rail: "a", results: "b" });
});

test("a part that never arrives is soon asked for again", () => {
  const tab = openTab();
  tab.reply({ digests: { rail: "a" } });
  tab.wait(1000);
  assert.deepEqual([tab.requests.length, tab.told()], [2, ""]);
});

test("a refused state is never taken for shown", () => {
  const tab = openTab();
  tab.reply();
  tab.app.edit(growth(-500));
  tab.reply({ revision: null });
  assert.deepEqual([tab.isStale(), tab.body.dataset.busy], [true, false]);
});

test("the tab polls while a solve goes on, and stops with it", () => {
  const tab = openTab();
  for (const busy of [true, true, false]) {
    tab.reply({ busy });
    assert.equal(tab.body.dataset.busy, busy);
    tab.wait(100);
  }
  tab.wait(HOUR);
  const asked = tab.requests.map(({ number, poll }) => `${number} ${poll}`);
  assert.deepEqual(asked, ["1 false", "2 true", "3 true"]);
});

test("a state with no case takes the server's, and its link then names it", () => {
  const tab = openTab(toHash({ scenario: { name: "Mine" } }));
  tab.reply({ case: "one" });
  assert.deepEqual([fromHash(tab.location.hash).case, tab.addresses.length], ["one", 1]);
  tab.app.refresh();
  tab.reply({ case: "two" });
  assert.equal(tab.state().case, "one");
});

test("silence is told and tried again, and an answer ends the notice", () => {
  const tab = openTab();
  tab.wait(4000);
  assert.deepEqual([tab.requests.length, tab.told()], [1, ""]);
  tab.wait(2000);
  assert.equal(tab.requests.length, 2);
  assert.match(tab.told(), /not answering.*keeps trying/);
  tab.reply();
  assert.equal(tab.told(), "");
});

test("after ten silent tries the tab waits for Try again, which gives it ten more", () => {
  const tab = openTab();
  tab.wait(HOUR);
  assert.equal(tab.requests.length, 10);
  const [notice] = tab.app.notices;
  assert.equal(notice.yes, "Try again");
  notice.agree?.();
  assert.equal(tab.told(), "");
  tab.wait(HOUR);
  assert.equal(tab.requests.length, 20);
});
