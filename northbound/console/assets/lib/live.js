// A part of a page that loads its own data, and shows that it is loading or has failed.
import { withQuery } from "./api.js";
import { fill, h } from "./dom.js";
import { failure, link } from "./widgets.js";

export const POLL_MS = 3000;

// With everyMs (a number, or a function of the data that gives 0 to stop) it keeps itself fresh
// until the signal aborts. It redraws only on a change, and keeps its last data through a failure.
// The node has a method `refresh`.
export function live({ load, draw, signal, everyMs = 0 }) {
  const trouble = h("div");
  const content = h("div.stack", {}, h("p.loading", { role: "status" }, "Loading…"));
  let timer, drawn, latest = 0;

  function schedule(delayMs) {
    if (delayMs) timer = setTimeout(() => (document.hidden && !signal.aborted ? schedule(delayMs) : refresh()), delayMs);
  }

  function succeed(data) {
    trouble.replaceChildren();
    const key = JSON.stringify(data);
    if (key !== drawn) fill(content, draw(data));
    drawn = key;
    schedule(everyMs instanceof Function ? everyMs(data) : everyMs);
  }

  function fail(error) {
    if (drawn === undefined) content.replaceChildren();
    const notice = failure(error, refresh);
    if (trouble.textContent !== notice.textContent) fill(trouble, notice);
    const mayPass = !(error.status >= 400 && error.status < 500);
    if (everyMs && mayPass) schedule(POLL_MS);
  }

  async function refresh() {
    clearTimeout(timer);
    if (signal.aborted) return;
    const turn = ++latest;
    try {
      const data = await load();
      if (turn === latest) succeed(data);
    } catch (error) {
      if (turn === latest) fail(error);
    }
  }

  refresh();
  return Object.assign(h("div", {}, trouble, content), { refresh });
}

// Links to a listing's first and next pages. The browser's Back gives the one before.
export function pager(page, query, next) {
  if (!next && !query.cursor) return null;
  return h("div.pager", {},
    query.cursor && link("First page", withQuery(page, { ...query, cursor: null })),
    next && link("Next page", withQuery(page, { ...query, cursor: next })));
}
