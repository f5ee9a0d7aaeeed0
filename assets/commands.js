// What buttons, forms and keys do, and the notices that answer them.
(function (app) {
  // dashboard/web/guards.py refuses the same, but only once the files have been sent.
  const MAX_UPLOAD_MB = 200;
  const MAX_UPLOAD_FILES = 100;

  app.tell = ({ key = "latest", ...notice }) => {
    const entry = { key, ...notice };
    app.notices = [...app.notices.filter((other) => other.key !== key), entry];
    app.announce();
    if (notice.text && !notice.stays) {
      setTimeout(() => app.notices.includes(entry) && app.dismiss(key), 4000);
    }
  };

  app.dismiss = (key) => {
    app.notices = app.notices.filter((notice) => notice.key !== key);
    app.announce();
  };

  const inBrowser = {
    skip: () => document.querySelector(".rail-body button, .rail-body input").focus(),
    place: (args) => app.startPlacing(args),
    refresh: () => app.refresh(),
    zoom: ({ by }) => app.moveMap({ by }),
    "back-out": () => (app.undo.length ? app.travel("undo") : app.edit([[[], {}]])),
    async share() {
      const link = app.link();
      if (!link) return;
      try {
        await navigator.clipboard.writeText(link);
        app.tell({ text: "Link copied. It holds this scenario and view." });
      } catch {
        app.tell({ text: "Copy this link:", link, stays: true });
      }
    },
  };

  function saveFile(blob, disposition) {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(blob);
    link.download = /filename="?([^";]+)/.exec(disposition)[1];
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
    app.tell({ text: `Downloaded ${link.download}.` });
  }

  function post(name, args = {}, files = []) {
    const body = new FormData();
    // A command must not outrank the page's own request, whose reply is still awaited.
    body.set("request", JSON.stringify(app.request({ counted: false })));
    body.set("args", JSON.stringify(args));
    for (const file of files) body.append("files", file);
    return fetch(`command/${name}`, { method: "POST", body });
  }

  // A command that changes nothing, and so need not queue. Its failure is an empty answer.
  app.query = (name, args) => post(name, args).then((response) => response.json()).catch(() => ({}));

  // Shows that a command is under way; one that reads files also shows how far, and can be
  // cancelled. Returns the function that ends this.
  function showProgress(name, args, files) {
    const cancel = files.length || args.long ? () => (end(), app.query("cancel")) : undefined;
    let timer = setTimeout(show, 150, args.doing ?? "Working…");
    function show(text) {
      app.tell({ key: name, text, busy: true, stays: true, cancel });
      if (cancel) timer = setTimeout(ask, 400, text);
    }
    async function ask(text) {
      const answer = await app.query("progress");
      if (timer) show(answer.words || text);
    }
    function end() {
      timer = clearTimeout(timer);
      app.dismiss(name);
    }
    return end;
  }

  // One at a time, so that each edit of a case builds on the one before.
  let queue = Promise.resolve();
  app.run = (name, args = {}, files = []) => {
    if (inBrowser[name]) return inBrowser[name](args);
    if (files.reduce((sum, file) => sum + file.size, 0) > MAX_UPLOAD_MB * 1e6) {
      return app.tell({ problems: [`These files hold more than the ${MAX_UPLOAD_MB} MB that the page takes. Use the command line for them.`] });
    }
    if (files.length > MAX_UPLOAD_FILES) {
      return app.tell({ problems: [`The page takes ${MAX_UPLOAD_FILES} files at once. Choose fewer, or zip them.`] });
    }
    app.running += 1;
    document.body.dataset.busy = true;
    return (queue = queue.then(() => send(name, args, files)));
  };

  const send = async (name, args, files) => {
    app.dismiss("latest");
    const endProgress = showProgress(name, args, files);
    try {
      const response = await post(name, args, files);
      const disposition = response.headers.get("Content-Disposition");
      if (disposition) return saveFile(await response.blob(), disposition);
      // A proxy in front of Busbarn may have a lower limit, and its own way to say so.
      const tooLarge = { problems: ["This is more than the server takes. Send smaller files, or use the command line."] };
      const answer = await response.json().catch((error) => (response.status === 413 ? tooLarge : Promise.reject(error)));
      if (answer.problems) return app.tell({ problems: answer.problems });
      if (answer.confirm) {
        const agree = () => app.run(name, { ...args, confirmed: true }, files);
        return app.tell({ text: answer.confirm, yes: answer.yes, agree, stays: true });
      }
      if (answer.notice) app.tell({ text: answer.notice, more: answer.more, stays: answer.more?.length > 0 });
      app.edit(answer.edits);
    } catch {
      app.tell({ problems: ["That did not work, and nothing was changed. Check that Busbarn is still running, then try again."] });
    } finally {
      app.running -= 1;
      endProgress();
      app.refresh();
    }
  };

  function closeMenus(except) {
    for (const menu of document.querySelectorAll("details.menu[open]")) {
      if (menu === except) continue;
      if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
      menu.open = false;
    }
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-edit], button[data-command]");
    closeMenus(button ? null : target.closest("details.menu"));
    const { edit, command, args } = button?.dataset ?? {};
    if (edit) app.edit(JSON.parse(edit));
    if (command) app.run(command, JSON.parse(args));
  });

  document.addEventListener("submit", (event) => {
    event.preventDefault();
    const { command, args = "{}" } = event.target.dataset;
    closeMenus();
    app.run(command, { ...JSON.parse(args), ...Object.fromEntries(new FormData(event.target)) });
  });

  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  document.addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    if ([...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory)) {
      return app.tell({ problems: ["A folder cannot be dropped. Drop the files inside it, or a zip of it."] });
    }
    app.run("open", { doing: "Reading…" }, [...event.dataTransfer.files]);
  });

  document.addEventListener("change", ({ target }) => target.type === "file" && closeMenus());

  document.addEventListener(
    "toggle",
    ({ target }) => target.matches(".menu[open]") && target.querySelector("form input")?.select(),
    true,
  );

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      app.stopPlacing();
      if (document.querySelector("details.menu[open]")) closeMenus();
      else app.edit(["route", "garage", "step"].map((key) => [["view", key], null]));
    }
    const typing = event.target.matches("textarea, input:not([type=range])");
    const key = event.key?.toLowerCase();
    if ((event.ctrlKey || event.metaKey) && !typing && (key === "z" || key === "y")) {
      event.preventDefault();
      app.travel(key === "y" || event.shiftKey ? "redo" : "undo");
    }
  });
})((window.busbarn ??= {}));
