// From a dropped spreadsheet to a batch, by way of a dry run.
import { api, get, may, path, session, tenantRoot, withQuery } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { controls, form, freshKey, grid, keepDraft, readAll } from "../lib/form.js";
import { count, counted, ENCODINGS, sentence } from "../lib/format.js";
import { bodyFields } from "../lib/schema.js";
import { defaultSenders, senderWarning, tenantField } from "../lib/tenant.js";
import { button, card, empty, facts, heading, link, mono, toast } from "../lib/widgets.js";
import { SEND_AT } from "./send.js";

const HEAD_BYTES = 16384;
const HEAD_LINES = 10;
const NUMBER_HEADINGS = [/^to$/i, /phone|t[eé]l|mobil|portable|电话|手机/i, /num|号码/i];
const FOR_ALL_ROWS = ["from", "send_at", "advertising", "channel", "transliterate"];
const WORDING = {
  from: { hint: null, placeholder: "The tenant's default" },
  send_at: SEND_AT,
  advertising: { blank: "No" },
  channel: { blank: "Text, or else spoken" },
  transliterate: { label: "Use only the GSM alphabet", hint: null },
};

function decode(bytes) {
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes, { stream: true });
  return text.includes("\ufffd") ? new TextDecoder("windows-1252").decode(bytes) : text;
}

// Only to suggest names: it is the server that reads the file. A title may stand above the header.
async function guessHeadings(file) {
  const lines = decode(new Uint8Array(await file.slice(0, HEAD_BYTES).arrayBuffer())).split(/[\r\n]+/, HEAD_LINES);
  const cells = (line, separator) => line.split(separator).map((cell) => cell.trim().replace(/^"|"$/g, "")).filter(Boolean);
  const widest = (line) => [...",;\t|"].map((separator) => cells(line, separator)).sort((a, b) => b.length - a.length)[0];
  const rows = lines.map(widest);
  return rows.find((row) => row.length > 1) ?? rows[0];
}

function badRows(problems) {
  return problems.length > 0 && h("ul.bad-rows", { tabindex: 0, "aria-label": "Bad rows" },
    problems.map(({ detail }) => h("li", {}, sentence(detail))));
}

function trialReport(trial, account) {
  const isShort = account.prepaid && Number(account.balance) < Number(trial.price);
  return [
    facts({
      "Good rows": count(trial.accepted),
      "Bad rows": trial.refused ? `${count(trial.refused)}, which will not be sent` : "none",
      Parts: count(trial.parts),
      Cost: Number(trial.price) > 0 && trial.price,
      Balance: account.prepaid && account.balance,
      "Unused columns": trial.ignored_columns.join(", "),
    }),
    isShort && h("p.warning", {}, "The balance does not cover all the rows. Those beyond it will be refused."),
    badRows(trial.errors),
    trial.first.map((row) => h("div", {},
      h("small.soft", {}, `Row ${row.row}, to `, mono(row.to), ` · ${counted(row.parts, "part")}, ${ENCODINGS[row.encoding]}`),
      h("p.bubble", {}, h("bdi", {}, row.text)))),
  ];
}

async function batchFields() {
  const from = { ...WORDING.from, warn: senderWarning(await defaultSenders()) };
  const common = (await bodyFields("post", "/v1/messages", { ...WORDING, from })).filter(({ name }) => FOR_ALL_ROWS.includes(name));
  return [
    { name: "file", kind: "file", label: "Spreadsheet", required: true, hint: "A CSV file. Choose it, or drop it on this form." },
    ...(session.me.admin ? [{ ...(await tenantField()), name: "tenant", label: "On behalf of" }] : []),
    { name: "name" },
    { name: "number_column", label: "Column of the numbers", placeholder: "to" },
    { name: "text", kind: "long", hint: "For all rows; `{column}` stands for a cell. Leave it empty to send the column `text`." },
    ...common,
  ];
}

// Choosing a file suggests a name and the numbers' column, and offers its headings as placeholders.
function helpWithFile(node, placeholders) {
  const { file, name, number_column: numberColumn, text } = Object.fromEntries([...node.elements].map((each) => [each.name, each]));
  const changed = () => node.dispatchEvent(new Event("input"));
  const insert = (column) => () => {
    text.setRangeText(`{${column}}`, text.selectionStart, text.selectionEnd, "end");
    text.focus();
    changed();
  };
  async function suggest() {
    const [chosen] = file.files;
    if (!chosen) return;
    const headings = await guessHeadings(chosen);
    name.value ||= chosen.name.replace(/\.\w+$/, "");
    numberColumn.value = NUMBER_HEADINGS.map((pattern) => headings.find((each) => pattern.test(each))).find(Boolean) ?? "";
    fill(placeholders, headings.map((column) => button(`{${column}}`, insert(column), "quiet")));
    changed();
  }
  file.addEventListener("change", suggest);
  node.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  node.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    file.files = event.dataTransfer.files;
    suggest();
  });
}

export async function newBatch() {
  const list = controls(await batchFields());
  const placeholders = h("div.placeholders", { role: "group", "aria-label": "Placeholders" });
  list.find(({ field }) => field.name === "text").root.append(placeholders);
  const report = h("div.stack", { role: "status" });
  let edits = 0;

  function forgetTrial() {
    edits++;
    fill(report, empty("Not checked yet.", "The first texts, the cost and any bad rows appear here. Nothing is sent until you say so."));
  }

  function showSent(sent) {
    toast(`${counted(sent.accepted, "message")} accepted.`);
    node.dispatchEvent(new Event("reset")); // forgets the draft, and leaves the fields as they are
    const refused = sent.messages.filter((row) => !row.id);
    fill(report, facts({ Accepted: count(sent.accepted), Refused: count(sent.refused) }), badRows(refused),
      may("read") && h("div.actions", {}, link("Follow the batch", path`#/batches/${sent.id}`, "primary")));
  }

  async function check() {
    const { file, tenant, ...options } = readAll(list);
    const [root, editsBefore] = [tenantRoot(tenant), edits];
    const post = (query, headers) => api("POST", withQuery(`${root}/batches`, query), file, headers);
    fill(report, h("progress", { "aria-label": "Checking" }));
    const [trial, account] = await Promise.all([post({ ...options, dry_run: true }), get(`${root}/balance`)]).catch((error) => {
      forgetTrial();
      throw error;
    });
    if (edits !== editsBefore) return;

    // Pressing Send again after a lost answer does not send twice.
    const key = freshKey();
    const sending = h("progress", { "aria-label": "Sending", hidden: true });
    const send = form(sending, h("button.primary", {}, `Send ${counted(trial.accepted, "message")}`), async () => {
      sending.hidden = false;
      const sent = await post(options, { "Idempotency-Key": key }).finally(() => (sending.hidden = true));
      showSent(sent);
      // Rows that the dry run did not foresee stay on the screen, to be read.
      if (may("read") && sent.refused === trial.refused) location.hash = path`#/batches/${sent.id}`;
    });
    fill(report, trialReport(trial, account), trial.accepted > 0 && send);
  }

  const isCommon = ({ field }) => FOR_ALL_ROWS.includes(field.name);
  const body = [grid(list.filter((each) => !isCommon(each))), h("details", {}, h("summary", {}, "More options"), grid(list.filter(isCommon)))];
  const node = form(body, h("button", {}, "Check"), check, list);
  keepDraft(node, "batch");
  node.addEventListener("input", forgetTrial);
  helpWithFile(node, placeholders);
  forgetTrial();
  return [
    heading("New batch", "A text for each row of a spreadsheet.", may("read") && link("All batches", "#/batches")),
    h("div.columns.compose", {}, card(null, node), card("Dry run", report)),
  ];
}
