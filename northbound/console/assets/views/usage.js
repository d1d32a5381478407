import { get, session, tenantRoot } from "../lib/api.js";
import { barChart } from "../lib/chart.js";
import { h } from "../lib/dom.js";
import { download } from "../lib/download.js";
import { filters } from "../lib/form.js";
import { count, counted, sum } from "../lib/format.js";
import { live } from "../lib/live.js";
import { tenantFilter } from "../lib/tenant.js";
import { badge, button, card, complain, empty, heading, table, tile } from "../lib/widgets.js";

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

async function loadTenant(name) {
  if (!session.me.admin) return (await get("/v1/me")).tenant;
  return name ? get(tenantRoot(name)) : null;
}

function quotaTile(tenant) {
  if (!tenant) return tile("Quota", "–", "choose a tenant");
  const { monthly_quota: max, quota_used: used } = tenant;
  return max === null ? tile("Quota", "None", "there is no monthly limit") : tile("Quota", `${count(used)} of ${count(max)}`, "used in this UTC month");
}

function totals(rows, { from, to }, tenant) {
  const delivered = rows.filter((row) => row.outcome === "delivered");
  return h("div.tiles", {},
    tile("Messages", count(sum(rows, "messages")), `${from} to ${to}`),
    tile("Parts", count(sum(rows, "parts")), "in those messages"),
    tile("Delivered", count(sum(delivered, "messages")), `in ${counted(sum(delivered, "parts"), "part")}`),
    quotaTile(tenant));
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
  const draw = ([{ usage: rows }, tenant]) => [
    totals(rows, range, tenant),
    rows.length
      ? [card("Messages a day", chart(rows, range)), card(null, table(rows.toReversed(), columns))]
      : card(null, empty("No usage in these days.", "A message is counted shortly after it ends.")),
  ];
  const dates = ["from", "to"].map((name) => ({ name, kind: "date", required: true }));
  const chooser = filters("#/usage", [...dates, await tenantFilter()], range);

  // The file is for the dates as they are typed, and so is the page from then on.
  function save() {
    if (!chooser.reportValidity()) return;
    const typed = chooser.values();
    download(`usage-${typed.from}-${typed.to}.csv`, address, { ...typed, format: "csv" }).catch(complain);
    chooser.catchUp();
  }

  return [
    heading("Usage", "Messages by UTC day, channel and outcome.", button("Download CSV", save)),
    chooser,
    live({ load: () => Promise.all([get(address, range), loadTenant(range.tenant)]), draw, signal }),
  ];
}
