import { get, session } from "../lib/api.js";
import { barChart } from "../lib/chart.js";
import { download } from "../lib/download.js";
import { filters } from "../lib/form.js";
import { count, sentence, sum } from "../lib/format.js";
import { live } from "../lib/live.js";
import { tenantFilter } from "../lib/tenant.js";
import { badge, button, card, empty, heading, table, toast } from "../lib/widgets.js";

const DAY_MS = 86400000;
const SERIES = { delivered: "good", received: "info", failed: "bad", other: "plain" };
const day = (moment) => new Date(moment).toISOString().slice(0, 10);

function chart(rows, { from, to }) {
  const days = [];
  for (let moment = Date.parse(from); moment <= Date.parse(to); moment += DAY_MS) {
    const own = rows.filter((row) => row.day === day(moment));
    const total = (name) => sum(own.filter((row) => (row.outcome in SERIES ? row.outcome : "other") === name), "messages");
    const label = new Date(moment).toLocaleDateString("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
    days.push({ label, ...Object.fromEntries(Object.keys(SERIES).map((name) => [name, total(name)])) });
  }
  return barChart("Messages a day", days, SERIES);
}

export async function usage({ query, signal }) {
  const address = session.me.admin ? "/admin/v1/usage" : "/v1/usage";
  const range = { from: day(Date.now() - 29 * DAY_MS), to: day(Date.now()), ...query };
  const columns = {
    Day: (row) => row.day,
    ...(session.me.admin && { Tenant: (row) => row.tenant }),
    Direction: (row) => row.direction,
    Channel: (row) => row.channel,
    Outcome: (row) => badge(row.outcome),
    "Messages.figure": (row) => count(row.messages),
    "Parts.figure": (row) => count(row.parts),
  };
  const draw = ({ usage: rows }) => (rows.length
    ? [card("Messages a day", chart(rows, range)), card(null, table(rows.toReversed(), columns))]
    : card(null, empty("No usage in these days.", "A message is counted shortly after it ends.")));
  const save = () => download(`usage-${range.from}-${range.to}.csv`, address, { ...range, format: "csv" }).catch((error) => toast(sentence(error.message)));
  return [
    heading("Usage", "Messages by UTC day, channel and outcome.", button("Download CSV", save)),
    filters("#/usage", [{ name: "from", kind: "date" }, { name: "to", kind: "date" }, await tenantFilter()], range),
    live({ load: () => get(address, range), draw, signal }),
  ];
}
