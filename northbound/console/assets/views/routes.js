import { api, create, get, path, revise } from "../lib/api.js";
import { ask, confirm, saying } from "../lib/dialog.js";
import { live, pager } from "../lib/live.js";
import { bodyFields } from "../lib/schema.js";
import { tenantField } from "../lib/tenant.js";
import { button, card, empty, heading, mono, rowButton, table } from "../lib/widgets.js";

const RANGE_HINT = "A number, or a range such as `+336*` or `*`.";
const way = (kind, target) => [kind, target].filter(Boolean).join(": ");

// A table whose rows are PUT and DELETEd under their `key`.
function section({ title, noun, root, member, key, keyHint, fields, columns, loss, none, query = {} }, signal) {
  const address = (row) => root + path`/${row[key]}`;
  const add = () => ask({
    title: `New ${noun}`,
    fields: [{ name: key, required: true, hint: keyHint }, ...fields],
    submit: ({ [key]: name, ...values }) => create(address({ [key]: name }), values),
    done: saying(`The ${noun} is saved.`, list),
  });
  const edit = (row) => revise(address(row)).then(({ record, save }) => ask({
    title: `Change the ${noun} ${row[key]}`,
    fields,
    values: record,
    submit: (values) => save("PUT", values),
    done: saying(`The ${noun} is saved.`, list),
  }), (error) => saying(error.message, list)());
  const remove = (row) => confirm({
    title: `Remove the ${noun} ${row[key]}?`,
    about: loss,
    label: "Remove",
    submit: () => api("DELETE", address(row)),
    done: saying(`The ${noun} is removed.`, list),
  });
  const buttons = (row) => [
    fields.length > 0 && rowButton("Edit", `${noun} ${row[key]}`, () => edit(row)),
    rowButton("Remove", `${noun} ${row[key]}`, () => remove(row), "danger"),
  ];
  const draw = (answer) => [table(answer[member], { ...columns, "Actions.buttons": buttons }, none), pager("#/routes", query, answer.next)];
  const list = live({ load: () => get(root, query), draw, signal });
  return card(title, list, button(`New ${noun}`, add));
}

export async function routes({ query, signal }) {
  const tenant = await tenantField();
  const sections = [{
    title: "Routes",
    noun: "route",
    root: "/admin/v1/routes",
    member: "routes",
    key: "pattern",
    keyHint: RANGE_HINT,
    fields: await bodyFields("put", "/admin/v1/routes/{pattern}", { tenant: { ...tenant, required: false, blank: "None" }, second_kind: { blank: "None" } }),
    columns: {
      Pattern: (route) => mono(route.pattern),
      "Goes to": (route) => way(route.kind, route.target),
      Tenant: (route) => route.tenant,
      "Second choice": (route) => way(route.second_kind, route.second_target),
    },
    loss: "Its numbers will follow the next best route.",
    none: empty("No routes yet.", "A route sends a range of numbers to a group of lines, an SMPP peer or an inbox."),
  }, {
    title: "Tenants' numbers",
    noun: "number",
    root: "/admin/v1/numbers",
    member: "numbers",
    key: "number",
    keyHint: RANGE_HINT,
    fields: [{ name: "tenant", ...tenant }],
    columns: { Number: (row) => mono(row.number), Tenant: (row) => row.tenant },
    loss: "The tenant will no longer receive on it.",
    none: empty("No tenant has a number yet.", "A tenant needs one to receive messages."),
  }, {
    title: "Protected lines",
    noun: "protection",
    root: "/admin/v1/protected-numbers",
    member: "numbers",
    key: "number",
    fields: [],
    columns: { Number: (row) => mono(row.number), Subscribed: (row) => (row.subscribed ? "yes" : "no") },
    loss: "Messages may be read aloud to this line again.",
    none: empty("No line is protected.", "A protected line is never called with a spoken message."),
    query,
  }];
  return [heading("Routes", "Where each number leads. The longest match wins."), sections.map((each) => section(each, signal))];
}
