import assert from "node:assert/strict";
import { test } from "node:test";
import { growth, openTab, settle } from "./tab.mjs";

/** @typedef {ReturnType<typeof openTab>} Tab */

/** @type {(tab: Tab, post: number, field: string) => Busbarn.Table} */
const sent = (tab, post, field) => JSON.parse(String(tab.posts[post].form.get(field)));

/** Answers the newest command. @type {(tab: Tab, body: Busbarn.Table | Response) => Promise<void>} */
async function answer(tab, body) {
  await settle();
  tab.posts[tab.posts.length - 1].answer(body instanceof Response ? body : Response.json(body));
  await settle();
}

test("a command's edits join one made while it ran, and its notice passes", async () => {
  const tab = openTab();
  tab.app.run("tie", { route: "7" });
  await settle();
  assert.deepEqual([tab.posts[0].url, sent(tab, 0, "args")], ["command/tie", { route: "7" }]);
  tab.app.edit(growth(5));
  await answer(tab, { notice: "Tied.", edits: [[["scenario", "max_moves"], 3]] });
  assert.deepEqual(tab.state().scenario, { growth_percent: 5, max_moves: 3 });
  assert.deepEqual([tab.told(), tab.app.running], ["Tied.", 0]);
  tab.wait(4500);
  assert.equal(tab.told(), "");
});

test("commands go one at a time, each with the state that the last one left", async () => {
  const tab = openTab();
  tab.app.run("edit-cell");
  tab.app.run("edit-cell");
  await settle();
  assert.equal(tab.posts.length, 1);
  await answer(tab, { edits: [[["case"], "edited"]] });
  assert.deepEqual(sent(tab, 1, "request").state, { case: "edited" });
});

test("a command does not outrank the page's request, and keeps the page busy", async () => {
  const tab = openTab();
  tab.app.run("save");
  await settle();
  tab.reply();
  assert.deepEqual([tab.app.shown, tab.body.dataset.busy], [0, true]);
  await answer(tab, { edits: [] });
  assert.equal(tab.requests.length, 2);
});

test("a refusal is told, and changes nothing", async () => {
  const tab = openTab();
  tab.app.run("save");
  await answer(tab, { problems: ["The name is missing."] });
  assert.deepEqual([tab.told(), tab.state()], ["The name is missing.", {}]);
});

test("a question sends the command again only when it is agreed to", async () => {
  const tab = openTab();
  tab.app.run("save", { name: "Mine" });
  await answer(tab, { confirm: "Replace it?", yes: "Replace" });
  assert.deepEqual([tab.told(), tab.posts.length], ["Replace it?", 1]);
  tab.app.notices[0].agree?.();
  await settle();
  assert.deepEqual(sent(tab, 1, "args"), { name: "Mine", confirmed: true });
});

test("a lost command is told, and the next one still goes", async () => {
  const tab = openTab();
  tab.app.run("save");
  await settle();
  tab.posts[0].fail(new TypeError("Failed to fetch"));
  await settle();
  assert.match(tab.told(), /nothing was changed/);
  tab.app.run("save");
  await answer(tab, { edits: growth(5) });
  assert.deepEqual([tab.state().scenario, tab.told()], [{ growth_percent: 5 }, ""]);
});

test("a proxy's refusal of a large upload is put into words", async () => {
  const tab = openTab();
  tab.app.run("open");
  await answer(tab, new Response("<h1>Too large</h1>", { status: 413 }));
  assert.match(tab.told(), /more than the server takes/);
});

test("too many files are refused before any is sent", async () => {
  const tab = openTab();
  tab.app.run("open", {}, Array(101).fill(new File(["id"], "garages.csv")));
  await settle();
  assert.match(tab.told(), /100 files at once/);
  assert.equal(tab.posts.length, 0);
});
