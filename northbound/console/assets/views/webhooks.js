import { api, get, withQuery } from "../lib/api.js";
import { ask, confirm, inform, saying } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { choiceFilter, filters } from "../lib/form.js";
import { time } from "../lib/format.js";
import { live, pager, POLL_MS } from "../lib/live.js";
import { bodyFields } from "../lib/schema.js";
import { chooseTenant } from "../lib/tenant.js";
import { badge, button, card, complain, copyable, empty, heading, messageLink, mono, rowButton, table } from "../lib/widgets.js";

const PAGE = "#/webhooks";
const STATUSES = ["pending", "delivered", "failed"];
const NEW_ADDRESS = "Deliveries that are pending, and any that you replay, will go to the new address. The history keeps the old one.";

function showSecret({ secret }) {
  inform("Signing secret", h("p", {}, "Give it to a Standard Webhooks library, to check that a call comes from this centre."), copyable(secret));
}

function endpoints(root, fields, signal) {
  const allEvents = fields.find(({ name }) => name === "events").choices;
  const add = () => ask({
    title: "New webhook",
    fields,
    values: { dialect: "smcgw", replies: true },
    label: "Add the webhook",
    // With every event left ticked, the dialect's own default holds.
    submit: ({ events, ...values }) => api("POST", `${root}/webhooks`, events.length < allEvents.length ? { ...values, events } : values),
    done(hook) {
      if (hook.dialect === "smcgw") showSecret(hook);
      list.refresh();
    },
  });
  const edit = (hook) => ask({
    title: "Change the webhook",
    fields: fields.map((field) => (field.name === "url" ? { ...field, warn: ({ url }) => url !== hook.url && NEW_ADDRESS } : field)),
    before: hook,
    submit: (changes) => api("PATCH", `${root}/webhooks/${hook.id}`, changes),
    done: saying("The webhook is changed."),
  });
  const remove = (hook) => confirm({
    title: "Delete this webhook?",
    about: `Nothing more is sent to ${hook.url}, and its pending deliveries fail. They stay in the history, but cannot be replayed.`,
    label: "Delete",
    submit: () => api("DELETE", `${root}/webhooks/${hook.id}`),
    done: saying("The webhook is deleted."),
  });
  const columns = {
    "URL.wrap": (hook) => mono(hook.url),
    Dialect: (hook) => hook.dialect,
    "Events.wrap": (hook) => hook.events.map((event) => event.replace("message.", "")).join(", "),
    "Actions.buttons": (hook) => [rowButton("Edit", hook.url, () => edit(hook)), rowButton("Delete", hook.url, () => remove(hook), "danger")],
  };
  const draw = (answer) => table(answer.webhooks, columns, empty("No webhooks yet.", "Add one to hear of deliveries and replies without asking."));
  const list = live({ load: () => get(`${root}/webhooks`), draw, signal });
  return card("Endpoints", list, button("New webhook", add));
}

function deliveries(root, query, signal) {
  const address = `${root}/webhook-deliveries`;
  const replay = ({ id }) => api("POST", `${address}/${id}/replay`).then(saying("It will be sent again."), complain);
  const inspect = ({ id, event }) => get(`${address}/${id}`).then(({ payload }) => inform(event, h("pre", {}, JSON.stringify(payload, null, 2))), complain);
  const columns = {
    Made: (row) => time(row.created_at),
    Event: (row) => (row.message_id ? messageLink(row.message_id, row.event) : row.event),
    "URL.wrap": (row) => [mono(row.url), h("small", {}, row.error, row.next_attempt_at && [row.error && " · ", "next try at ", time(row.next_attempt_at)])],
    "Tries.figure": (row) => row.attempts,
    Status: (row) => badge(row.status),
    "Actions.buttons": (row) => [rowButton("Payload", row.id, () => inspect(row)), row.replayable && rowButton("Replay", row.id, () => replay(row))],
  };
  const draw = (answer) => [
    table(answer.deliveries, columns, empty(query.status ? `No delivery is ${query.status}.` : "No deliveries yet.", "Each call to a webhook is listed, and can be replayed.")),
    pager(PAGE, query, answer.next),
  ];
  const list = live({ load: () => get(address, { status: query.status, cursor: query.cursor, limit: 25 }), draw, signal, everyMs: POLL_MS });
  const target = (values) => withQuery(PAGE, { tenant: query.tenant, ...values });
  return card("Deliveries", h("div.stack", {}, filters(PAGE, [choiceFilter("status", STATUSES)], query, { target }), list));
}

export async function webhooks({ query, signal }) {
  const { root, chooser } = await chooseTenant(PAGE, query);
  const fields = await bodyFields("post", "/v1/webhooks", { events: { hint: null } });
  const replace = () => confirm({
    title: "Replace the signing secret?",
    about: "Every receiver of this tenant's webhooks will need the new one.",
    label: "Replace",
    submit: () => api("POST", `${root}/webhook-secret`),
    done: showSecret,
  });
  return [
    heading("Webhooks", "Signed calls to your application when a message ends or arrives.",
      button("Show the secret", () => get(`${root}/webhook-secret`).then(showSecret, complain)), button("Replace the secret", replace)),
    chooser,
    endpoints(root, fields, signal),
    deliveries(root, query, signal),
  ];
}
