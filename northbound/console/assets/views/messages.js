import { get, may, path, session, withQuery } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { download } from "../lib/download.js";
import { choiceFilter, filters } from "../lib/form.js";
import { time } from "../lib/format.js";
import { live, pager, POLL_MS } from "../lib/live.js";
import { tenantFilter } from "../lib/tenant.js";
import { badge, button, card, complain, empty, heading, link, messageLink, mono, table } from "../lib/widgets.js";

const PAGE = "#/messages";
const ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const STATUSES = ["scheduled", "queued", "sent", "delivered", "failed", "expired", "cancelled", "received"];
const EXCERPT_MAX = 200;

export function content({ text, data }, limit) {
  if (text !== null) return h("bdi", {}, text.slice(0, limit));
  return h("span.soft", {}, data ? `Binary data: ${data.slice(0, limit)}` : "The text has been erased.");
}

export function messageTable(rows, whenEmpty = empty("No messages yet.", "They appear here as soon as they are accepted.")) {
  return table(rows, {
    Accepted: (row) => messageLink(row.id, time(row.created_at)),
    ...(session.me.admin && { Tenant: (row) => row.tenant }),
    From: (row) => mono(row.from),
    To: (row) => mono(row.to),
    "Text.excerpt": (row) => content(row, EXCERPT_MAX),
    Way: (row) => [row.direction, row.channel].filter(Boolean).join(", "),
    Status: (row) => badge(row.status),
  }, whenEmpty);
}

// The form's days are the browser's, and the API's own would be those of UTC.
function withLocalDays({ since, until, ...rest }) {
  function midnight(day, daysLater) {
    const moment = new Date(`${day}T00:00`);
    moment.setDate(moment.getDate() + daysLater);
    return moment.toJSON() ?? day;
  }
  return { ...rest, since: since && midnight(since, 0), until: until && midnight(until, 1) };
}

export async function messages({ query, signal }) {
  const fields = [
    { name: "number", label: "Number or message id", placeholder: "Finds texts to it and from it" },
    { name: "from", label: "Sender" },
    { name: "to", label: "Recipient" },
    { name: "reference" },
    query.batch && { name: "batch" },
    { name: "since", kind: "date", label: "From the day" },
    { name: "until", kind: "date", label: "To the day" },
    choiceFilter("status", STATUSES),
    choiceFilter("direction", session.me.admin ? ["out", "in", "internal"] : ["out", "in"]),
    await tenantFilter(),
  ];
  const target = (values) => (ID.test(values.number) ? path`#/messages/${values.number}` : withQuery(PAGE, values));
  const noMatch = Object.keys(query).length ? empty("No message matches.", link("Clear the filters", PAGE)) : undefined;
  const draw = (page) => [messageTable(page.messages, noMatch), pager(PAGE, query, page.next)];
  const search = withLocalDays(query);
  const chooser = filters(PAGE, fields, query, { label: "Search", target });
  function save() {
    download("messages.csv", "/v1/messages", { ...withLocalDays(chooser.values()), format: "csv" }).catch(complain);
    chooser.catchUp();
  }
  return [
    heading("Messages", "Newest first. Open one to follow it down to its frames.", button("Download CSV", save), may("send") && link("Send a message", "#/send", "primary")),
    chooser,
    card(null, live({ load: () => get("/v1/messages", { ...search, limit: 25 }), draw, signal, everyMs: POLL_MS })),
  ];
}
