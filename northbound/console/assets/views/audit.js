import { get } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { filters } from "../lib/form.js";
import { time } from "../lib/format.js";
import { live, pager } from "../lib/live.js";
import { tenantFilter } from "../lib/tenant.js";
import { card, empty, heading, mono, table } from "../lib/widgets.js";

const PAGE = "#/audit";
const COLUMNS = {
  When: (entry) => time(entry.at),
  Who: (entry) => [entry.admin ? "operator" : `key ${entry.key_id}`, h("small", {}, entry.address)],
  Tenant: (entry) => entry.tenant,
  "Change.wrap": (entry) => [
    mono(`${entry.method} ${entry.path}`),
    h("small", {}, Object.entries(entry.fields).map(([name, value]) => `${name}: ${JSON.stringify(value)}`).join(", ")),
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
