import { api, get, path, withQuery } from "../lib/api.js";
import { ask, confirm, saying } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { live } from "../lib/live.js";
import { bodyFields } from "../lib/schema.js";
import { badge, button, card, heading, link, mono, rowButton, table } from "../lib/widgets.js";

const ROOT = "/admin/v1/tenants";
const limits = (placeholder) => ({
  rate_limit: { hint: "Messages a second.", placeholder },
  burst: { hint: "Messages at once.", placeholder: "A second's worth" },
  monthly_quota: { hint: "Messages a UTC month.", placeholder },
  queue_cap: { hint: "Messages waiting at once.", placeholder },
});

const NOWHERE = "With no destinations, every message of this tenant is refused. The usual four are fixed, mobile, short and mail.";

const unlimited = () => h("span.soft", {}, "no limit");

function quota({ monthly_quota: max, quota_used: value }) {
  if (max === null) return unlimited();
  return [`${count(value)} of ${count(max)}`, h("progress", { max, value, "aria-label": "Quota used" })];
}

export async function tenants({ signal }) {
  const addFields = await bodyFields("post", ROOT, { suspended: null, ...limits("Default") });
  const editFields = await bodyFields("patch", `${ROOT}/{name}`, limits("No limit"));

  const add = () => ask({
    title: "New tenant",
    about: "Only the name is needed. What you leave blank gets its default.",
    fields: addFields,
    label: "Add the tenant",
    submit: (values) => api("POST", ROOT, values),
    done: saying("The tenant is added. It needs a key next."),
  });
  const edit = (tenant) => ask({
    title: `Tenant ${tenant.name}`,
    fields: editFields.map((field) => (field.name === "destinations"
      ? { ...field, warn: ({ destinations }) => !destinations?.length && tenant.destinations.length > 0 && NOWHERE }
      : field)),
    before: tenant,
    submit: (changes) => api("PATCH", ROOT + path`/${tenant.name}`, changes),
    done: saying("The tenant is changed."),
  });
  const remove = ({ name }) => confirm({
    title: `Delete ${name}?`,
    about: "Only a tenant that was never used can be deleted. Suspend any other.",
    label: "Delete",
    submit: () => api("DELETE", ROOT + path`/${name}`),
    done: saying("The tenant is deleted."),
  });
  const columns = {
    "Name.wrap": (tenant) => h("strong", {}, tenant.name),
    State: (tenant) => badge(tenant.suspended ? "suspended" : "active"),
    Sender: (tenant) => mono(tenant.default_sender),
    "Numbers.wrap": (tenant) => mono(tenant.numbers.join(", ")),
    Rate: (tenant) => (tenant.rate_limit === null ? unlimited() : `${count(tenant.rate_limit)} a second`),
    Quota: quota,
    "Actions.buttons": (tenant) => [
      link("Billing", withQuery("#/billing", { tenant: tenant.name }), "quiet"),
      link("Keys", withQuery("#/keys", { tenant: tenant.name }), "quiet"),
      rowButton("Edit", tenant.name, () => edit(tenant)),
      rowButton("Delete", tenant.name, () => remove(tenant), "danger"),
    ],
  };
  const list = live({
    signal,
    load: () => get(ROOT),
    draw: (answer) => table(answer.tenants, columns),
  });
  return [heading("Tenants", "Each has its own keys, numbers and limits, and sees only its own messages.", button("New tenant", add, "primary")), card(null, list)];
}
