import { amend, api, get, path, revise, withQuery } from "../lib/api.js";
import { ask, confirm, saying } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { PROTOCOLS } from "../lib/format.js";
import { live } from "../lib/live.js";
import { bodyFields } from "../lib/schema.js";
import { tenantField } from "../lib/tenant.js";
import { button, card, empty, facts, heading, link, mono, rowButton, table } from "../lib/widgets.js";
import { loginCard } from "./registrations.js";

export const ROOT = "/admin/v1/subscribers";
export const ALPHABETS = { gsm: "GSM only", ucs2: "Any" };
const SUFFIXES = { none: "Nothing", box: "The box", box0: "The box and 0" };
const LOSES_PROTECTION = "It is protected, and messages may be read aloud to it again. To keep the protection, edit it and untick Subscribed instead.";
const CONTACT_HINT = "A number or a mail address. Write `fax` before a fax number, and `box 2` after a number for its box.";

export async function optionFields() {
  return bodyFields("patch", `${ROOT}/{number}`, {
    number: null,
    tenant: { ...(await tenantField()), required: false },
    subscribed: { hint: "Otherwise it is an ordinary line." },
    protocol: { names: PROTOCOLS },
    alphabet: { names: ALPHABETS },
    clip: { label: "Has caller ID", hint: null },
    whole_texts: { label: "Never cut texts shorter", hint: "For a telephone that cannot join parts." },
    timezone: { label: "Time zone", hint: "Such as `Europe/Paris`.", placeholder: "The dial plan's" },
    language: { hint: null, blank: "The dial plan's" },
    caller_id_suffix: { label: "Caller ID's suffix", names: SUFFIXES, blank: "The centre's" },
    tx_gain_db: { label: "Transmit gain (dB)", placeholder: "0" },
    opening_delay_ms: { label: "Opening delay (ms)", placeholder: "The protocol's" },
  });
}

const writeContact = ({ to, medium, box }) => `${medium === "fax" ? "fax " : ""}${to}${Number.isInteger(box) ? ` box ${box}` : ""}`;

function readContact(text) {
  const [, fax, to, box] = text.trim().match(/^(fax\s+)?(.*?)(?:\s+box\s+(\d))?$/i);
  return { to, medium: fax && "fax", box: box && Number(box) };
}

function options(line) {
  const yes = (flag) => (flag ? "yes" : "no");
  return facts({
    Number: mono(line.number),
    Tenant: line.tenant,
    Subscribed: yes(line.subscribed),
    Suspended: yes(line.suspended),
    Protocol: PROTOCOLS[line.protocol],
    Alphabet: ALPHABETS[line.alphabet],
    "Caller ID": yes(line.clip),
    Protected: yes(line.protected),
    Anonymous: line.refuse_anonymous ? "refused" : "accepted",
    "Blocked senders": mono(line.blocked?.join(", ")),
    "Always spoken": yes(line.always_spoken),
    "Reports as texts": yes(line.refuses_reports),
    "Never cut texts shorter": line.whole_texts && "yes",
    Advertising: line.advertising,
    "Transfer to": line.transfer && mono(writeContact(line.transfer)),
    "Time zone": line.timezone,
    Language: line.language,
    "Caller ID's suffix": SUFFIXES[line.caller_id_suffix],
    "Transmit gain": line.tx_gain_db && `${line.tx_gain_db} dB`,
    "Opening delay": line.opening_delay_ms && `${line.opening_delay_ms} ms`,
  });
}

function listsCard(line, address, done) {
  // PATCH replaces all the lists, and the telephone may have changed another meanwhile.
  async function replace(old, ...fresh) {
    const { record, save } = await revise(address);
    return save("PATCH", { lists: [...record.lists.filter((list) => list.name !== old?.name), ...fresh] });
  }
  const edit = (list) => ask({
    title: list ? `List ${list.name}` : "New list",
    fields: [{ name: "name", required: true }, { name: "contacts", kind: "long", label: "Contacts, one a line", hint: CONTACT_HINT }],
    values: list && { name: list.name, contacts: list.contacts.map(writeContact).join("\n") },
    submit: ({ name, contacts = "" }) => replace(list, { name, contacts: contacts.split("\n").filter((row) => row.trim()).map(readContact) }),
    done,
  });
  const remove = (list) => confirm({ title: `Delete the list ${list.name}?`, about: "Its contacts go with it.", label: "Delete", submit: () => replace(list), done });
  const columns = {
    Name: (list) => h("strong", {}, list.name),
    "Contacts.wrap": (list) => mono(list.contacts.map(writeContact).join(", ")),
    "Actions.buttons": (list) => [rowButton("Edit", list.name, () => edit(list)), rowButton("Delete", list.name, () => remove(list), "danger")],
  };
  return card("Lists", table(line.lists, columns, empty("No lists.", "A list lets this line send one text to several contacts.")), button("New list", () => edit()));
}

export async function subscriber({ id, signal }) {
  const address = ROOT + path`/${id}`;
  const fields = [...(await optionFields()), { name: "transfer", label: "Transfer to", hint: CONTACT_HINT, nullable: true }];
  const done = () => saying("The subscriber is changed.")();

  const edit = (line) => ask({
    title: `Options of ${line.number}`,
    fields,
    before: { ...line, transfer: line.transfer && writeContact(line.transfer) },
    submit: (changes) => amend(address, { ...changes, transfer: changes.transfer && readContact(changes.transfer) }),
    done,
  });
  const forget = (line) => confirm({
    title: `Forget ${line.number}?`,
    about: ["Its options, lists and SIP login are deleted. Its messages stay. ", line.protected && h("strong", {}, LOSES_PROTECTION)],
    label: line.protected ? "Forget it and its protection" : "Forget",
    submit: () => api("DELETE", address),
    done: () => location.assign("#/subscribers"),
  });
  const login = loginCard(id, signal);
  const draw = (line) => h("div.columns.reversed", {},
    card("Options", options(line), button("Forget", () => forget(line), "quiet.danger"), button("Edit", () => edit(line))),
    h("div.stack", {}, listsCard(line, address, done), login));
  const part = live({ load: () => get(address), draw, signal });
  return [heading("Subscriber", mono(id), link("Its messages", withQuery("#/messages", { number: id })), link("All subscribers", "#/subscribers")), part];
}
