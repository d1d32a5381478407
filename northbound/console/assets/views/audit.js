import { get } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { filters } from "../lib/form.js";
import { time } from "../lib/format.js";
import { live, pager } from "../lib/live.js";
import { tenantFilter } from "../lib/tenant.js";
import { card, empty, heading, mono, table } from "../lib/widgets.js";

const PAGE = "#/audit";
const CHANGES_SHOWN = 20;
const who = ({ admin, key_label: label }) => (label.endsWith("credentials.json") || !label ? (admin ? "operator" : "tenant") : label);

// An import has the changes of each line under its number.
function describe(changes) {
  return Object.entries(changes).slice(0, CHANGES_SHOWN).map(([name, change]) =>
    ("from" in change ? `${name}: ${JSON.stringify(change.from)} → ${JSON.stringify(change.to)}` : name)).join(", ");
}

const COLUMNS = {
  When: (entry) => time(entry.at),
  Who: (entry) => [who(entry), h("small", {}, `${entry.admin ? "admin key" : "key"} ${entry.key_id}, ${entry.address}`)],
  Tenant: (entry) => entry.tenant,
  "Change.wrap": (entry) => [
    mono(`${entry.method} ${entry.path}`),
    h("small", {}, Object.entries(entry.fields).map(([name, value]) => `${name}: ${JSON.stringify(value)}`).join(", ")),
    entry.changes && h("small", {}, describe(entry.changes)),
  ],
};

export async function audit({ query, signal }) {
  const draw = ({ entries, next }) => [
    table(entries, COLUMNS, empty("No changes yet.", "Changes made here, over REST or with the smcgw command are listed.")),
    pager(PAGE, query, next),
  ];
  return [
    heading("Audit log", "Who changed what, newest first. Secrets and texts are not recorded."),
    filters(PAGE, [await tenantFilter()], query),
    card(null, live({ load: () => get("/admin/v1/audit", query), draw, signal })),
  ];
}
