// A part of a page that loads its own data, and shows that it is loading or has failed.
import { withQuery } from "./api.js";
import { fill, h, markFocus } from "./dom.js";
import { button, failure, link } from "./widgets.js";

export const POLL_MS = 3000;

const parts = new EventTarget();
let refreshTimer;

export function refreshAll() {
  clearTimeout(refreshTimer);
  refreshTimer = setTimeout(() => parts.dispatchEvent(new Event("stale")));
}

// Which rows an answer lists, and in what order.
function rowsOf(data) {
  if (!(data instanceof Object)) return [];
  const name = data.id ?? data.number ?? data.name ?? data.address;
  return [name, ...Object.values(data).flatMap(rowsOf)].filter((each) => each !== undefined);
}

// Whether the pointer or the keyboard is on a row that a change in this part could move.
function couldMoveRow(part) {
  return [...document.querySelectorAll("tbody:hover, tbody :focus-visible")]
    .some((used) => part.compareDocumentPosition(used) & Node.DOCUMENT_POSITION_FOLLOWING);
}

// With everyMs (a number, or a function of the data that gives 0 to stop) it keeps itself fresh
// until the signal aborts. It redraws only on a change, and keeps its last data through a failure.
// Rows do not move by themselves while the pointer or the keyboard is on one, here or further
// down: a button offers the news instead. `listRows` is for rows that have no name, or whose shape
// can change. The node has a method `refresh`.
export function live({ load, draw, signal, everyMs = 0, listRows = rowsOf }) {
  const trouble = h("div");
  const content = h("div.stack", {}, h("p.loading", { role: "status" }, "Loading…"));
  const news = h("div.news", { hidden: true }, button("Show what is new", refreshAll, "primary"));
  let timer, drawn, drawnRows, latest = 0;

  function schedule(delayMs) {
    if (delayMs) timer = setTimeout(() => (document.hidden && !signal.aborted ? schedule(delayMs) : update(true)), delayMs);
  }

  function succeed(data, polled) {
    const refocus = markFocus();
    trouble.replaceChildren();
    const [key, rows] = [JSON.stringify(data), listRows(data).join()];
    news.hidden = !(polled && rows !== drawnRows && couldMoveRow(content));
    if (news.hidden) {
      if (key !== drawn) fill(content, draw(data));
      [drawn, drawnRows] = [key, rows];
    }
    refocus();
    schedule(everyMs instanceof Function ? everyMs(data) : everyMs);
  }

  function fail(error) {
    if (drawn === undefined) content.replaceChildren();
    const notice = failure(error, refresh);
    if (trouble.textContent !== notice.textContent) fill(trouble, notice);
    const mayPass = !(error.status >= 400 && error.status < 500);
    if (everyMs && mayPass) schedule(POLL_MS);
  }

  const refresh = () => update(false);

  async function update(polled) {
    clearTimeout(timer);
    if (signal.aborted) return;
    const turn = ++latest;
    try {
      const data = await load();
      if (turn === latest) succeed(data, polled);
    } catch (error) {
      if (turn === latest) fail(error);
    }
  }

  parts.addEventListener("stale", refresh, { signal });
  refresh();
  return Object.assign(h("div.live", {}, trouble, news, content), { refresh });
}

// Links to a listing's first and next pages. The browser's Back gives the one before.
export function pager(page, query, next) {
  if (!next && !query.cursor) return null;
  return h("div.pager", {},
    query.cursor && link("First page", withQuery(page, { ...query, cursor: null })),
    next && link("Next page", withQuery(page, { ...query, cursor: next })));
}
