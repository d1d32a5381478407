// The list of batches, and one batch with its progress.
import { api, get, may, path, session, withQuery } from "../lib/api.js";
import { confirm, saying } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { download } from "../lib/download.js";
import { filters } from "../lib/form.js";
import { count, counted, time } from "../lib/format.js";
import { live, pager, POLL_MS } from "../lib/live.js";
import { tenantFilter } from "../lib/tenant.js";
import { badge, button, card, complain, empty, facts, heading, link, mono, table } from "../lib/widgets.js";
import { newBatch } from "./new_batch.js";

const PAGE = "#/batches";
const FOLLOW_MS = 1000;
// Counting takes longer as a batch grows, so a large one is asked for less often.
const FOLLOWED_CLOSELY_MAX = 2000;

const title = (shown) => shown.name ?? "Without a name";

function progress({ accepted, unfinished }) {
  const done = Math.max(accepted - unfinished, 0);
  return h("div.progress", {},
    h("progress", { max: accepted || 1, value: done, "aria-label": "Finished" }),
    h("small", {}, `${count(done)} of ${count(accepted)} finished`));
}

export async function batches({ query, signal }) {
  const columns = {
    Name: (row) => h("a", { href: path`#/batches/${row.id}` }, h("bdi", {}, title(row))),
    ...(session.me.admin && { Tenant: (row) => row.tenant }),
    Accepted: (row) => time(row.created_at),
    Progress: progress,
    State: (row) => badge(row.state),
  };
  const none = empty("No batches yet.", "A batch sends a text to each row of a spreadsheet.");
  const draw = (page) => [table(page.batches, columns, none), pager(PAGE, query, page.next)];
  return [
    heading("Batches", "Newest first.", may("send") && link("New batch", `${PAGE}/new`, "primary")),
    filters(PAGE, [await tenantFilter()], query),
    card(null, live({ load: () => get("/v1/batches", { ...query, limit: 25 }), draw, signal, everyMs: POLL_MS })),
  ];
}

function outcomes({ id, counts }) {
  const rows = Object.entries(counts).filter(([, number]) => number > 0);
  return table(rows, {
    Status: ([status]) => badge(status),
    "Messages.figure": ([status, number]) => h("a", { href: withQuery("#/messages", { batch: id, status }) }, count(number)),
  }, empty("No messages.", "No row was accepted, or the messages have been forgotten."));
}

export function batch({ id, signal }) {
  if (id === "new") return newBatch();
  const address = path`/v1/batches/${id}`;
  const act = (verb, news) => () => api("POST", `${address}/${verb}`).then(saying(news), complain);
  const cancel = ({ counts }) => confirm({
    title: "Cancel this batch?",
    about: `Up to ${counted(counts.queued + counts.scheduled, "message")} will not be delivered. This cannot be undone.`,
    label: "Cancel the batch",
    submit: () => api("DELETE", address),
    done: saying("The batch is cancelled."),
  });
  const controls = (shown) => may("send") && ["running", "paused"].includes(shown.state) && [
    button("Cancel batch", () => cancel(shown), "quiet.danger"),
    shown.state === "paused" ? button("Resume", act("resume", "The batch goes on.")) : button("Pause", act("pause", "The batch is paused.")),
  ];
  const save = () => download(`batch-${id}.csv`, `${address}/results`).catch(complain);
  const part = live({
    signal,
    load: () => get(address),
    everyMs: ({ unfinished, accepted }) => unfinished && (accepted > FOLLOWED_CLOSELY_MAX ? POLL_MS : FOLLOW_MS),
    draw: (shown) => h("div.columns", {},
      card(title(shown), h("div.stack", {}, progress(shown), facts({
        State: badge(shown.state),
        Tenant: shown.tenant,
        Accepted: time(shown.created_at),
        "Rows refused": shown.refused ? count(shown.refused) : null,
      })), controls(shown)),
      card("Outcomes", outcomes(shown), button("Download results", save))),
  });
  return [heading("Batch", mono(id), link("All batches", PAGE)), part];
}
