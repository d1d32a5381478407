// The ways out, what waits for them, and the operator's actions on it.
import { api, get, path, withQuery } from "../lib/api.js";
import { ask } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { choiceFilter, filters } from "../lib/form.js";
import { count, counted, sentence, time, words } from "../lib/format.js";
import { live, pager, POLL_MS } from "../lib/live.js";
import { tenantFilter } from "../lib/tenant.js";
import { badge, button, card, complain, empty, heading, link, messageLink, mono, rowButton, table, toast } from "../lib/widgets.js";

const without = (object, ...names) => Object.fromEntries(Object.entries(object).filter(([name]) => !names.includes(name)));
const STATES = ["ready", "active", "deferred", "scheduled", "held"];
const ACTIONS = {
  hold: ["Hold", "held", "A held message stays until it is released, or expires."],
  release: ["Release", "released", "A released message is routed again at once."],
  retry: ["Retry", "tried again", "The next attempt is made now, without waiting for its time."],
  reroute: ["Reroute", "rerouted", "This way is taken, whatever the routes say."],
  cancel: ["Cancel", "cancelled", "A cancelled message is not delivered, and cannot be put back."],
};
const VIA = { name: "via", required: true, hint: "Such as `smpp:spare` or `lines:paris`; `routes` follows the routes again." };

// For `live`: what tells these rows apart, or changes their height or their buttons.
const peerRows = ({ peers }) => peers.map(({ kind, name, last_error: error }) => [kind, name, error]);
const groupRows = ({ groups }) => groups.map(({ kind, peer, tenant, state, cause }) => [kind, peer, tenant, state, cause]);
const messageRows = ({ messages }) => messages.map(({ id, state }) => [id, state]);

const narrowed = (label, filter) => h("a", { href: withQuery("#/queue", filter) }, label);

async function changeAll(action, body) {
  let changed = 0;
  for (let cursor; cursor !== null;) {
    const answer = await api("POST", path`/admin/v1/queue/${action}`, { ...body, cursor });
    changed += answer.changed;
    cursor = answer.next;
  }
  return changed;
}

// The count comes first, and nothing changes until it has been seen.
async function steer(action, filter, to) {
  const [verb, past, about] = ACTIONS[action];
  const body = { ...filter, all: true };
  const matches = await get("/admin/v1/queue", { ...body, action, via: action === "reroute" && "routes" });
  const label = `${verb} ${counted(matches.count, "message")}`;
  if (!matches.count) return toast(`No message here can be ${past}.`);
  ask({
    title: to ? `${verb} the message to ${to}?` : `${label}?`,
    about,
    fields: action === "reroute" ? [VIA] : [],
    label,
    danger: action === "cancel",
    submit: (values) => changeAll(action, { ...body, ...values }),
    done: (changed) => toast(`${counted(changed, "message")} ${past}.`),
  });
}

const drawPeers = ({ peers }) => table(peers, {
  Peer: ({ kind, name }) => narrowed(`${kind}:${name}`, { kind, peer: name }),
  State: (peer) => badge(peer.state),
  "Waiting.figure": (peer) => count(peer.waiting),
  Oldest: (peer) => time(peer.oldest_at),
  "Last error.wrap": (peer) => peer.last_error && [sentence(peer.last_error), " ", peer.up && time(peer.failed_at)],
  "Details.wrap": ({ details }) => Object.entries(details ?? {}).filter(([, value]) => value !== null)
    .map(([name, value]) => `${words(name)}: ${value}`).join(" · "),
}, empty("There is no way out yet.", "Set up a trunk, a span, a modem, a provider or an SMPP link."));

const drawGroups = ({ groups }) => table(groups, {
  Peer: ({ kind, peer }) => (peer ? `${kind}:${peer}` : "not routed yet"),
  Tenant: (group) => group.tenant,
  State: (group) => badge(group.state),
  "Last cause": (group) => group.cause && words(group.cause),
  "Messages.figure": (group) => narrowed(count(group.count), without(group, "count", "oldest_at")),
  Oldest: (group) => time(group.oldest_at),
}, empty("Nothing waits.", "Messages that are queued, scheduled or held are counted here."));

export async function queue({ query, signal }) {
  const filter = without(query, "cursor");
  const tenant = await tenantFilter();
  const run = (action, which, to) => steer(action, which, to).catch(complain);
  const rowActions = ({ id, state, to }) => state !== "active" && [
    state === "held" ? "release" : "hold", state === "deferred" && "retry", "reroute", "cancel",
  ].filter(Boolean).map((action) => rowButton(ACTIONS[action][0], `the message to ${to}`, () => run(action, { id }, to),
    action === "cancel" ? "danger" : "plain"));
  const drawMessages = ({ messages, next }) => [table(messages, {
    To: (row) => messageLink(row.id, mono(row.to)),
    Tenant: (row) => row.tenant,
    "Waiting for.wrap": (row) => row.waiting_for,
    Next: (row) => (row.state === "ready" || row.state === "active" ? "in its turn" : time(row.next_attempt_at)),
    "Actions.buttons": rowActions,
  }, Object.keys(query).length ? empty("No message matches.", link("Clear the filters", "#/queue")) : empty("Nothing waits.")), pager("#/queue", query, next)];
  const parts = [
    live({ load: () => get("/admin/v1/peers"), draw: drawPeers, listRows: peerRows, signal, everyMs: POLL_MS }),
    live({ load: () => get("/admin/v1/queue", filter), draw: drawGroups, listRows: groupRows, signal, everyMs: POLL_MS }),
    live({ load: () => get("/admin/v1/queued-messages", query), draw: drawMessages, listRows: messageRows, signal, everyMs: POLL_MS }),
  ];
  // Links in the tables also narrow by kind, and no filter may act unseen.
  const fields = [tenant, query.kind && { name: "kind" }, { name: "peer" }, choiceFilter("state", STATES), { name: "cause" }, { name: "to" }];
  const chooser = filters("#/queue", fields, query);
  const runOnShown = (action) => (chooser.catchUp() ? toast("These are the messages for the new filters. Press again to go on.") : run(action, filter));
  const buttons = Object.entries(ACTIONS).map(([action, [verb]]) =>
    button(`${verb} these`, () => runOnShown(action), action === "cancel" ? "quiet.danger" : "plain"));
  return [
    heading("Queue", "The ways out, and what waits for them."),
    card("Peers", parts[0]),
    chooser,
    card("Waiting", parts[1], buttons),
    card("The oldest", parts[2]),
  ];
}
