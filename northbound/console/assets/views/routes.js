import { api, create, get, path, revise } from "../lib/api.js";
import { ask, confirm, saying } from "../lib/dialog.js";
import { filters } from "../lib/form.js";
import { sentence } from "../lib/format.js";
import { live, pager } from "../lib/live.js";
import { bodyFields } from "../lib/schema.js";
import { tenantField } from "../lib/tenant.js";
import { button, card, empty, heading, mono, rowButton, table } from "../lib/widgets.js";
import { testRoute, wayText } from "./route_test.js";

const RANGE_HINT = "A number, or a range such as `+336*` or `*`.";
const WAYS_HINT = "Instead of a kind and a target: `KIND:TARGET` for each way, the preferred first. " +
  "Neighbours with a weight share the traffic, as in `smpp:a:3, smpp:b:1, modem:attic`.";
const way = ({ kind, target, weight }) => [kind, target].filter(Boolean).join(": ") + (weight ? ` (weight ${weight})` : "");

// A route with one way is edited by its kind and target, and any other by its list.
const routeValues = ({ via, kind, target, tenant }) => (via.length > 1 || via[0]?.weight
  ? { via: via.map(wayText) } : { kind, target, tenant: kind === "inbox" ? tenant : null });
// A form with both goes as it is, for the centre to refuse.
const routeBody = (values) => (values.via ? values : { kind: "lines", ...values });

// A table whose rows are PUT and DELETEd under their `key`.
function section({ title, noun, root, member, key, keyHint, fields, columns, loss, none, query = {}, toValues = (row) => row, toBody = (values) => values }, signal) {
  const address = (row) => root + path`/${row[key]}`;
  const add = () => ask({
    title: `New ${noun}`,
    fields: [{ name: key, required: true, hint: keyHint }, ...fields],
    submit: ({ [key]: name, ...values }) => create(address({ [key]: name }), toBody(values)),
    done: saying(`The ${noun} is saved.`),
  });
  const edit = (row) => revise(address(row)).then(({ record, save }) => ask({
    title: `Change the ${noun} ${row[key]}`,
    fields,
    values: toValues(record),
    submit: (values) => save("PUT", toBody(values, record)),
    done: saying(`The ${noun} is saved.`),
  }), (error) => saying(sentence(error.message))());
  const remove = (row) => confirm({
    title: `Remove the ${noun} ${row[key]}?`,
    about: loss,
    label: "Remove",
    submit: () => api("DELETE", address(row)),
    done: saying(`The ${noun} is removed.`),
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
  const owner = query.tenant;
  const sections = [{
    title: owner ? `The routes of ${owner}, which come first` : "Routes",
    noun: "route",
    root: owner ? path`/admin/v1/tenants/${owner}/routes` : "/admin/v1/routes",
    member: "routes",
    key: "pattern",
    keyHint: RANGE_HINT,
    fields: [...await bodyFields("put", "/admin/v1/routes/{pattern}", {
      kind: { blank: "lines" }, tenant: owner ? null : { ...tenant, required: false, blank: "None", hint: "Whose inbox." }, second_kind: null, second_target: null,
    }), { name: "via", label: "Several ways", kind: "list", hint: WAYS_HINT }],
    toValues: routeValues,
    toBody: routeBody,
    columns: {
      Pattern: (route) => mono(route.pattern),
      "Goes to.wrap": (route) => (route.via.length ? route.via : [route]).map(way).join(", "),
      Tenant: (route) => route.tenant,
    },
    loss: "Its numbers will follow the next best route.",
    none: empty("No routes yet.", "A route sends a range of numbers to lines, a modem, a provider, an SMPP peer or an inbox."),
  }, {
    title: "Tenants' numbers",
    noun: "number",
    root: "/admin/v1/numbers",
    member: "numbers",
    key: "number",
    keyHint: RANGE_HINT,
    fields: [{ name: "tenant", ...tenant }],
    toBody: (values, before) => ({ ...values, from_tenant: before?.tenant }),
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
    query: { cursor: query.cursor },
  }];
  return [
    heading("Routes", "Where each number leads. The longest match wins.", button("Test a number", () => testRoute(tenant))),
    filters("#/routes", [{ name: "tenant", label: "Whose routes", ...tenant, required: false, nullable: true, blank: "Everybody's" }], query),
    sections.map((each) => section(each, signal)),
  ];
}
