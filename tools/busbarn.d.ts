// The types of `window.busbarn`, which the scripts in assets/ share (docs/front-end.md).
// The global `React` is typed by @types/react.

declare namespace Busbarn {
  type Json = string | number | boolean | null | Json[] | Table;
  type Table = { [key: string]: Json | undefined };

  /** What a link holds. dashboard/web/service/state.py validates it. */
  interface State {
    format?: number;
    case?: string;
    scenario?: Table;
    view?: Table;
  }

  /** A place in the state and its new value; null removes it. A last key of null adds to a list. */
  type Edit = [path: (string | null)[], value: Json];

  interface Notice {
    /** A notice replaces the one that has its key. The default is "latest". */
    key?: string;
    /** Goes after a few seconds, unless it `stays`. */
    text?: string;
    stays?: boolean;
    more?: string[];
    /** Shown as an alert, in place of `text`. */
    problems?: string[];
    link?: string;
    busy?: boolean;
    /** The label of the button that calls `agree`. */
    yes?: string;
    agree?: () => void;
    cancel?: () => void;
  }

  interface Request {
    tab: string;
    number: number;
    revision: number;
    state: State;
    map_size: [width: number, height: number];
    poll: boolean;
    /** The digest of each part on the page, by its id. */
    has: Record<string, string>;
  }

  interface Reply {
    number: number;
    /** Null if the state was refused. */
    revision: number | null;
    busy: boolean;
    case?: string;
    digests: Record<string, string>;
  }
}

interface Busbarn {
  // state.js
  /** Change it only through `edit`. */
  readonly state: Busbarn.State;
  /** Rises with each change of case or scenario. */
  readonly revision: number;
  /** The revision that the page shows. */
  readonly shown: number | null;
  readonly undo: Busbarn.State[];
  readonly redo: Busbarn.State[];
  readonly notices: (Busbarn.Notice & { key: string })[];
  /** Whether the state was last changed on this page, and not by following a link. */
  readonly touched: boolean;
  /** Commands under way. */
  readonly running: number;
  /** Returns the function that unsubscribes. */
  subscribe(listener: () => void): () => void;
  version(): number;
  announce(): void;
  /** A `passing` change adds no step for the Back button. */
  edit(edits: Busbarn.Edit[], options?: { passing?: boolean }): void;
  travel(direction: "undo" | "redo"): void;
  /** Null, with a notice, if the scenario has outgrown a link. */
  link(): string | null;
  request(options: { poll?: boolean; counted?: boolean }): Busbarn.Request;
  refresh(poll?: boolean): void;
  received(id: string, digest: string): void;
  replied(reply: Busbarn.Reply): void;
  start(): void;

  // commands.js
  tell(notice: Busbarn.Notice): void;
  dismiss(key: string): void;
  /** Queues a command, and applies its answer. */
  run(name: string, args?: Busbarn.Table, files?: File[]): Promise<void> | undefined;
  /** Asks at once, for a command that changes nothing. A failure is an empty answer. */
  query(name: string, args?: Busbarn.Table): Promise<Busbarn.Table>;

  // panel.js, controls.js and widgets.js
  /** A React hook that draws its component again at every `announce`. */
  useState(): number;
  /** By the tag that dashboard/web/page/controls.py gives each. */
  controls: Record<string, (props: never) => React.ReactNode>;

  // maps.js and hover.js
  mapSize(): [width: number, height: number];
  /** Scales the view `by` a factor, and pans it by shares of its width and height. */
  moveMap(move: { by?: number; x?: number; y?: number }): void;
  /** The next click on the map runs `command` with its place. */
  startPlacing(placing: { command: string; words: string }): void;
  stopPlacing(): void;
  hoverRoute(mapId: string, route: string | null): void;
  endHover(): void;
}

interface Window {
  busbarn: Busbarn;
}
