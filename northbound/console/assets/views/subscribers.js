import { api, create, get, path, withQuery } from "../lib/api.js";
import { ask, saying, inform } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { filters } from "../lib/form.js";
import { counted, PROTOCOLS } from "../lib/format.js";
import { live, pager } from "../lib/live.js";
import { tenantFilter } from "../lib/tenant.js";
import { badge, button, card, empty, heading, mono, table } from "../lib/widgets.js";
import { ALPHABETS, optionFields, ROOT } from "./subscriber.js";

const PAGE = "#/subscribers";
const page = (number) => path`#/subscribers/${number}`;
const COLUMNS = {
  Number: (line) => h("a", { href: page(line.number) }, mono(line.number)),
  Tenant: (line) => line.tenant,
  Protocol: (line) => PROTOCOLS[line.protocol],
  Alphabet: (line) => ALPHABETS[line.alphabet],
  "Transfer to": (line) => mono(line.transfer?.to),
  State: (line) => [badge(line.suspended ? "suspended" : line.subscribed ? "active" : "ordinary line"), line.protected && [" ", badge("protected")]],
};

function add(fields) {
  ask({
    title: "New subscriber",
    about: "A line that is known already, even if only as protected, is changed on its own page: use Find.",
    fields: [{ name: "number", required: true }, ...fields],
    values: { subscribed: true, clip: true },
    submit: ({ number, ...values }) => create(ROOT + path`/${number}`, values),
    done: (line) => location.assign(page(line.number)),
  });
}

function upload(list) {
  ask({
    title: "Import subscribers",
    fields: [{ name: "file", kind: "file", label: "CSV file", required: true, hint: "As a spreadsheet saves it, with a column `number` and one for each option." }],
    label: "Import",
    submit: ({ file }) => api("POST", ROOT, file),
    done({ imported, ignored_columns: ignored }) {
      inform(`${counted(imported, "subscriber")} imported`, ignored.length > 0 && h("p", {}, `These columns were ignored: ${ignored.join(", ")}.`));
      list.refresh();
    },
  });
}

function erase() {
  ask({
    title: "Erase a number's data",
    about: "This erases the messages to and from the number, its record, and its place in others' lists. It cannot be undone.",
    fields: [{ name: "number", required: true }],
    label: "Erase",
    danger: true,
    submit: (values) => api("POST", "/admin/v1/erasures", values),
    done: ({ messages, contacts }) => saying(`Erased ${counted(messages, "message")} and ${counted(contacts, "contact")}.`)(),
  });
}

export async function subscribers({ query, signal }) {
  const fields = await optionFields();
  const draw = (answer) => [
    table(answer.subscribers, COLUMNS, empty("No subscribers here.", "Add or import them. A telephone that sends a message can also subscribe itself.")),
    pager(PAGE, query, answer.next),
  ];
  const list = live({ load: () => get(ROOT, { ...query, limit: 25 }), draw, signal });
  const target = ({ number, ...rest }) => (number ? page(number) : withQuery(PAGE, rest));
  return [
    heading("Subscribers", "The lines that the centre knows, with their options and lists.",
      button("Erase a number", erase), button("Import CSV", () => upload(list)), button("New subscriber", () => add(fields), "primary")),
    filters(PAGE, [{ name: "number", placeholder: "In any form" }, await tenantFilter()], query, { label: "Find", target }),
    card(null, list),
  ];
}
