// The small pieces that views are made of.
import { path } from "./api.js";
import { h } from "./dom.js";
import { sentence } from "./format.js";

const TOAST_MS = 5000;
const TONES = {
  good: ["finished", "delivered", "up", "active", "bound", "open", "registered"],
  bad: ["failed", "expired", "down", "suspended", "damaged", "failing", "unreachable"],
  busy: ["running", "paused", "queued", "scheduled", "sent", "pending", "not bound", "deferred", "probe"],
  info: ["received", "protected", "held"],
};

export function badge(word) {
  const tone = Object.keys(TONES).find((name) => TONES[name].includes(word)) ?? "plain";
  return h(`span.badge.${tone}`, {}, word);
}

export const mono = (text) => text && h("bdi.mono", {}, text);
export const button = (label, onclick, kind = "plain") => h(`button.${kind}`, { type: "button", onclick }, label);
export const link = (label, href, kind = "plain") => h(`a.button.${kind}`, { href }, label);
export const messageLink = (id, ...label) => h("a", { href: path`#/messages/${id}` }, label);

// A button in a table's row. Screen readers hear which row.
export function rowButton(label, subject, onclick, kind = "plain") {
  return h(`button.quiet.${kind}`, { type: "button", "aria-label": `${label} ${subject}`, onclick }, label);
}

const actions = (nodes) => h("div.actions", {}, nodes);

export function heading(title, about, ...controls) {
  return h("div.heading", {}, h("div", {}, h("h1", { tabindex: -1 }, title), about && h("p", {}, about)), actions(controls));
}

export function card(title, body, ...controls) {
  return h("section.card", {}, title && h("header", {}, h("h2", {}, title), actions(controls)), body);
}

export const empty = (what, advice) => h("div.empty", {}, h("strong", {}, what), h("p", {}, advice));

export function failure(error, retry) {
  return h("div.failure", { role: "alert" }, h("p", {}, sentence(error.message)), button("Try again", retry));
}

export function tile(label, value, note) {
  return h("div.tile", {}, h("p", {}, label), h("strong", {}, value), h("small", {}, note));
}

// {label: value}; rows without a value are left out.
export function facts(rows) {
  const known = Object.entries(rows).filter(([, value]) => value || value === 0);
  return h("dl.facts", {}, known.map(([label, value]) => [h("dt", {}, label), h("dd", {}, value)]));
}

// columns is {heading: row => content}. A heading may end with a class: "Parts.figure".
export function table(rows, columns, whenEmpty) {
  if (!rows.length) return whenEmpty;
  const specs = Object.entries(columns).map(([key, cell]) => [...`${key}.`.split(".", 2), cell]);
  const head = specs.map(([label, kind]) => h("th", { scope: "col", class: kind }, h("span", {}, label)));
  const line = (row) => specs.map(([label, kind, cell]) => h("td", { "data-label": label, class: kind }, cell(row)));
  return h("div.table", {}, h("table", {},
    h("thead", {}, h("tr", {}, head)),
    h("tbody", {}, rows.map((row) => h("tr", {}, line(row))))));
}

let toastTimer;

export function toast(text) {
  const node = document.querySelector("#toast");
  node.textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => node.replaceChildren(), TOAST_MS);
}

// For an action that failed outside a form.
export const complain = (error) => toast(sentence(error.message));

// Text to be copied. The clipboard needs HTTPS or localhost; elsewhere the text is left selected.
export function copyable(text) {
  const shown = h("code", {}, text);
  const copy = button("Copy", async () => {
    getSelection().selectAllChildren(shown);
    copy.textContent = await navigator.clipboard?.writeText(text).then(() => "Copied", () => null) ?? "Selected";
  });
  return h("div.copyable", {}, shown, copy);
}
