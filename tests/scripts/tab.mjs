// A browser tab with just enough in it to run state.js and commands.js, and a clock that the test moves.
import { readFileSync } from "node:fs";
import vm from "node:vm";

export const PAGE = "http://busbarn.test/";

/** @param {string} path from the repository's root */
export const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

/** @param {unknown} value */
export const toHash = (value) => `#${Buffer.from(JSON.stringify(value)).toString("base64url")}`;

/** @param {string} hash */
export const fromHash = (hash) => JSON.parse(Buffer.from(hash.slice(1), "base64url").toString());

/**
 * A copy that `deepEqual` accepts: the tab's own objects have the prototypes of another realm.
 * @template T
 * @param {T} value
 * @returns {T}
 */
const plain = (value) => JSON.parse(JSON.stringify(value));

/** Lets every promise that can settle do so. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));

function makeClock() {
  /** @type {Map<number, {at: number, call: () => void}>} */
  const timers = new Map();
  let now = 0;
  let lastId = 0;
  return {
    /** @type {(call: (...args: unknown[]) => void, delay?: number, ...args: unknown[]) => number} */
    setTimeout(call, delay = 0, ...args) {
      timers.set(++lastId, { at: now + delay, call: () => call(...args) });
      return lastId;
    },
    /** @param {number} id */
    clearTimeout(id) {
      timers.delete(id);
    },
    /** @param {number} milliseconds */
    wait(milliseconds) {
      const end = now + milliseconds;
      for (;;) {
        const [next] = [...timers].sort(([, a], [, b]) => a.at - b.at);
        if (!next || next[1].at > end) break;
        timers.delete(next[0]);
        now = next[1].at;
        next[1].call();
      }
      now = end;
    },
  };
}

/** Opens the page at an address that ends in `hash`. */
export function openTab(hash = "") {
  const { wait, ...timers } = makeClock();
  /** @type {Busbarn.Request[]} */
  const requests = [];
  /** @type {{url: string, form: FormData, answer: (response: Response) => void, fail: (error: Error) => void}[]} */
  const posts = [];
  /** @type {Record<string, () => void>} */
  const listeners = {};
  const classes = new Set();
  const location = new URL(PAGE + hash);
  /** The addresses that the Back button goes through, and last the present one. */
  const addresses = [hash];
  const body = {
    /** @type {{busy?: boolean}} */
    dataset: {},
    classList: {
      /** @type {(name: string, on: boolean) => unknown} */
      toggle: (name, on) => (on ? classes.add(name) : classes.delete(name)),
    },
  };
  const history = {
    /** @type {(data: null, title: string, link: string) => void} */
    pushState(_data, _title, link) {
      addresses.push(link);
      location.hash = link;
    },
    /** @type {(data: null, title: string, link: string) => void} */
    replaceState(data, title, link) {
      addresses.pop();
      history.pushState(data, title, link);
    },
  };
  const window = vm.createContext({
    ...timers,
    ...{ atob, btoa, crypto, Blob, FormData, TextDecoder, TextEncoder, history, location },
    document: { body, addEventListener() {} },
    /** @type {(name: string, listener: () => void) => void} */
    addEventListener(name, listener) {
      listeners[name] = listener;
    },
    dash_clientside: {
      /** @type {(id: string, props: {data: Busbarn.Request}) => unknown} */
      set_props: (_id, { data }) => requests.push(plain(data)),
    },
    /** @type {(url: string, options: {body: FormData}) => Promise<Response>} */
    fetch: (url, { body: form }) => new Promise((answer, fail) => posts.push({ url, form, answer, fail })),
  });
  window.window = window;
  // In Dash's order, which is by name.
  for (const filename of ["assets/commands.js", "assets/state.js"]) {
    vm.runInContext(read(filename), window, { filename });
  }
  /** @type {Busbarn} */
  const app = window.busbarn;
  app.mapSize = () => [800, 600];
  app.start();

  const newest = () => requests[requests.length - 1];
  return {
    ...{ app, addresses, body, history, location, newest, posts, requests, wait },
    state: () => plain(app.state),
    isStale: () => classes.has("stale"),
    /** The words of every notice. */
    told: () => app.notices.flatMap((notice) => notice.problems ?? [notice.text]).join("\n"),
    /** Answers a request as the server would, with `changes`. */
    reply(/** @type {Partial<Busbarn.Reply>} */ changes = {}, { number, revision } = newest()) {
      app.replied({ number, revision, busy: false, digests: {}, ...changes });
    },
    /** Goes to another link without loading the page again, as Back or a pasted address does. */
    follow(/** @type {string} */ link) {
      location.hash = link;
      listeners.popstate();
    },
  };
}

/** @type {(percent: number | null) => Busbarn.Edit[]} */
export const growth = (percent) => [[["scenario", "growth_percent"], percent]];
