import { api, get, path, revise, session } from "../lib/api.js";
import { ask, confirm, saying } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { download } from "../lib/download.js";
import { time, words } from "../lib/format.js";
import { live, pager } from "../lib/live.js";
import { bodyFields } from "../lib/schema.js";
import { chooseTenant } from "../lib/tenant.js";
import { button, card, empty, heading, messageLink, mono, rowButton, table, tile } from "../lib/widgets.js";

const CHANNELS = ["text", "voice", "fax", "mail", "smpp", "modem", "provider"];
const PRICE_FIELDS = [
  { name: "range", kind: "text", required: true, hint: "A number, a range such as `+336*`, or `*`. The narrowest one counts." },
  { name: "channel", kind: "choice", choices: CHANNELS, nullable: true, blank: "Any" },
  { name: "per_part", kind: "text", required: true, hint: "Such as `0.05`." },
];
const LEDGER_COLUMNS = {
  When: (entry) => time(entry.at),
  What: (entry) => words(entry.kind),
  "For.wrap": (entry) => (entry.message_id ? messageLink(entry.message_id, mono(entry.message_id)) : h("bdi", {}, entry.reference)),
  "Amount.figure": (entry) => entry.amount,
};

function lastMonths() {
  const now = new Date();
  return Array.from({ length: 24 }, (_, back) => new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - back)).toISOString().slice(0, 7));
}

function pricesCard(root, prices) {
  const isSame = (a, b) => a.range === b.range && a.channel === b.channel;
  // The list is replaced whole, so it is read again just before.
  const change = async (old, ...added) => {
    const { record, save } = await revise(`${root}/prices`);
    const kept = record.prices.filter((each) => !old || !isSame(each, old));
    return save("PUT", { prices: [...kept, ...added] });
  };
  const done = saying("The prices are saved. They hold for texts accepted from now on.");
  const edit = (price) => ask({ title: price ? "Change the price" : "New price", fields: PRICE_FIELDS, values: price, submit: (values) => change(price, values), done });
  const remove = (price) => confirm({ title: `Remove the price for ${price.range}?`, about: "A wider range's price then counts, if there is one.", label: "Remove", submit: () => change(price), done });
  const upload = () => ask({
    title: "Replace all prices",
    fields: [{ name: "file", kind: "file", label: "CSV file", required: true, hint: "With the columns `range`, `per_part` and, if wanted, `channel`." }],
    label: "Replace",
    submit: ({ file }) => api("PUT", `${root}/prices`, file),
    done,
  });
  const columns = {
    Range: (price) => mono(price.range),
    Channel: (price) => price.channel ?? "any",
    "For each part.figure": (price) => price.per_part,
    ...(session.me.admin && {
      "Actions.buttons": (price) => [rowButton("Edit", price.range, () => edit(price)), rowButton("Remove", price.range, () => remove(price), "danger")],
    }),
  };
  const hasGap = session.me.admin && prices.length > 0 && !prices.some((price) => isSame(price, { range: "*", channel: null }));
  return card("Prices", [
    table(prices, columns, empty("No prices.", "Texts cost nothing.")),
    hasGap && h("p.soft", {}, "Texts that no row covers cost nothing. A price for * on any channel covers the rest."),
  ], session.me.admin && [button("Import CSV", upload, "quiet"), button("New price", () => edit(), "quiet")]);
}

export async function billing({ query, signal }) {
  const { name, root, chooser } = await chooseTenant("#/billing", query);
  const creditFields = await bodyFields("post", "/admin/v1/tenants/{name}/credit");
  const addCredit = () => ask({
    title: `Credit for ${name}`,
    fields: creditFields,
    label: "Add the credit",
    submit: (values) => api("POST", `${root}/credit`, values),
    done: saying("The balance is changed."),
  });
  const statement = () => ask({
    title: "Monthly statement",
    about: "The opening balance, and a row for each credit and each message.",
    fields: [{ name: "month", kind: "choice", choices: lastMonths(), required: true }],
    label: "Download",
    submit: ({ month }) => download(`statement-${name}-${month}.csv`, root + path`/statements/${month}`),
    done: () => {},
  });
  const page = live({
    signal,
    load: () => Promise.all([get(`${root}/balance`), get(`${root}/prices`), get(`${root}/ledger`, { cursor: query.cursor })]),
    draw: ([{ balance, prepaid, low_credit: low }, { prices }, { entries, next }]) => [
      h("div.tiles", {}, tile("Balance", balance, prepaid ? `Prepaid${low ? `, with a warning below ${low}` : ""}` : "Not prepaid, so it may go below zero")),
      pricesCard(root, prices),
      card("Ledger", [table(entries, LEDGER_COLUMNS, empty("No entries yet.", "Every credit, charge and refund is listed here.")), pager("#/billing", query, next)]),
    ],
  });
  return [
    heading("Billing", "A text is charged when it is accepted, and refunded if it is not delivered.",
      button("Statement", statement), session.me.admin && button("Add credit", addCredit, "primary")),
    chooser,
    page,
  ];
}
