import { api, create, get, path } from "../lib/api.js";
import { ask, confirm, saying, showOnce } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { time } from "../lib/format.js";
import { live, POLL_MS } from "../lib/live.js";
import { bodyFields } from "../lib/schema.js";
import { tenantField } from "../lib/tenant.js";
import { badge, button, card, empty, heading, mono, rowButton, table } from "../lib/widgets.js";

const BIND_COLUMNS = {
  Peer: (bind) => h("strong", {}, bind.peer),
  Mode: (bind) => bind.mode,
  Address: (bind) => mono(bind.address),
  Node: (bind) => mono(bind.node),
  Since: (bind) => time(bind.bound_at),
};
const FIRST = ["tenant", "system_id", "password", "role", "host", "port"];
const WORDING = { password: { kind: "password" }, host: { required: true }, data_sm: { label: "Use data_sm" } };
const ACCOUNTS = {
  title: "Accounts",
  noun: "account",
  defaults: { enabled: true },
  columns: { Role: (peer) => peer.role },
  advice: "An account lets an application or a carrier bind to this centre.",
};
const LINKS = {
  title: "Links",
  noun: "link",
  defaults: { enabled: true, await_receipts: true },
  columns: { SMSC: (peer) => mono(`${peer.host}:${peer.port}`) },
  advice: "A link makes this centre bind to a mobile operator's SMSC.",
};

const state = (peer) => badge(peer.binds ? "bound" : peer.enabled ? "not bound" : "disabled");

async function peers({ title, noun, defaults, columns, advice }, tenant, signal) {
  const root = `/admin/v1/smpp/${noun}s`;
  const fields = await bodyFields("put", `${root}/{name}`, { tenant, ...WORDING });
  fields.sort((a, b) => FIRST.includes(b.name) - FIRST.includes(a.name));

  const add = () => ask({
    title: `New ${noun}`,
    fields: [{ name: "name", required: true }, ...fields],
    values: { tenant: "operator", ...defaults },
    submit: ({ name, ...values }) => create(root + path`/${name}`, values),
    done(peer) {
      if (peer.password) showOnce(`The password of ${peer.name}`, peer.password);
      list.refresh();
    },
  });
  const edit = (peer) => ask({
    title: `Change the ${noun} ${peer.name}`,
    fields,
    before: peer,
    submit: (changes) => api("PATCH", root + path`/${peer.name}`, changes),
    done: saying(`The ${noun} is changed.`),
  });
  const remove = ({ name }) => confirm({
    title: `Delete the ${noun} ${name}?`,
    about: "Its binds are closed. Remove the routes that use it first.",
    label: "Delete",
    submit: () => api("DELETE", root + path`/${name}`),
    done: saying(`The ${noun} is deleted.`),
  });
  const allColumns = {
    Name: (peer) => h("strong", {}, peer.name),
    "System id": (peer) => mono(peer.system_id),
    Tenant: (peer) => peer.tenant,
    ...columns,
    State: state,
    "Actions.buttons": (peer) => [rowButton("Edit", peer.name, () => edit(peer)), rowButton("Delete", peer.name, () => remove(peer), "danger")],
  };
  const list = live({
    signal,
    everyMs: POLL_MS,
    load: async () => (await get(root))[`${noun}s`],
    draw: (rows) => table(rows, allColumns, empty(`No ${noun}s yet.`, advice)),
  });
  return card(title, list, button(`New ${noun}`, add));
}

export async function smpp({ signal }) {
  const tenant = await tenantField();
  const draw = ({ binds }) => table(binds, BIND_COLUMNS, empty("Nobody is bound.", "Binds of every node appear here while they last."));
  return [
    heading("SMPP", "Peers that bind to this centre, and those that it binds to."),
    card("Binds", live({ load: () => get("/admin/v1/smpp/binds"), draw, signal, everyMs: POLL_MS })),
    await peers(ACCOUNTS, tenant, signal),
    await peers(LINKS, tenant, signal),
  ];
}
