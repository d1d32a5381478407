// Forms, from a list of fields: {name, kind, label, hint, required, choices, nullable, warn, …}.
// `warn` gets all the values, and gives a sentence when this one is allowed but likely a mistake.
import { ApiError, withQuery } from "./api.js";
import { h } from "./dom.js";
import { counted, prose, sentence, words } from "./format.js";

let lastId = 0;

function input(attributes, parse = (text) => text.trim()) {
  const node = h("input", { autocomplete: "off", spellcheck: "false", ...attributes });
  return [node, () => (node.value.trim() ? parse(node.value) : undefined)];
}

function checkbox(attributes, label) {
  return h("label.check", {}, h("input", { type: "checkbox", ...attributes }), label);
}

function jsonMistake(text) {
  try {
    if (text.trim()) JSON.parse(text);
    return "";
  } catch (error) {
    return `This is not JSON. ${error.message}`;
  }
}

// Each gives a control, and a function that reads it: undefined when it is blank.
const CONTROLS = {
  text: (common, value) => input({ ...common, value }),
  password: (common) => input({ ...common, type: "password" }),
  integer: (common, value, { min, max }) => input({ ...common, type: "number", value, min, max }, Number),
  number: (common, value, { min, max }) => input({ ...common, type: "number", step: "any", value, min, max }, Number),
  date: (common, value) => input({ ...common, type: "date", value }),
  time: (common) => input({ ...common, type: "datetime-local" }, (text) => new Date(text).toISOString()),
  list: (common, value) => input({ ...common, value: value?.join(", "), placeholder: "Separated by commas" },
    (text) => text.split(",").map((item) => item.trim()).filter(Boolean)),
  file(common) {
    const node = h("input", { ...common, type: "file" });
    return [node, () => node.files[0]];
  },
  long(common, value) {
    const node = h("textarea", { ...common, rows: 6, dir: "auto" }, value);
    return [node, () => node.value || undefined];
  },
  json(common, value) {
    const node = h("textarea.mono", { ...common, rows: 10, spellcheck: "false" }, value && JSON.stringify(value, null, 2));
    node.addEventListener("input", () => node.setCustomValidity(jsonMistake(node.value)));
    return [node, () => (node.value.trim() ? JSON.parse(node.value) : undefined)];
  },
  choice(common, value, { choices, names = {}, required, nullable, blank = "Default" }) {
    const options = choices.map((each) => h("option", { value: each, selected: each === value }, Object.hasOwn(names, each) ? names[each] : each));
    const mayBeBlank = !required && (nullable || !value);
    const node = h("select", common, mayBeBlank && h("option", { value: "" }, blank), options);
    return [node, () => node.value || undefined];
  },
  boolean(common, value, { label }) {
    const node = checkbox({ ...common, checked: Boolean(value) }, label);
    return [node, () => node.firstChild.checked];
  },
  set({ name, id }, value, { choices }) {
    const boxes = choices.map((each) => checkbox({ name, value: each, checked: (value ?? choices).includes(each) }, each));
    const node = h("div.set", { role: "group", "aria-labelledby": `${id}-label` }, boxes);
    return [node, () => [...node.querySelectorAll(":checked")].map((box) => box.value)];
  },
};

export function control(field, value) {
  const { name, kind = "text", label = words(name), hint, required, placeholder, autofocus } = field;
  const id = `field-${++lastId}`;
  const common = { id, name, required, placeholder, autofocus, "aria-describedby": hint && `${id}-hint` };
  const [node, read] = CONTROLS[kind](common, value, { ...field, label });
  const caption = kind === "set" ? h("span.label", { id: `${id}-label` }, label) : h("label", { for: id }, label);
  const root = h(`div.field.is-${kind}`, {},
    kind !== "boolean" && caption, node, hint && h("small", { id: `${id}-hint` }, prose(hint)));
  return { field, root, read };
}

export const controls = (fields, values = {}) => fields.map((field) => control(field, values[field.name]));
export const grid = (list) => h("div.fields", {}, list.map((each) => each.root));

export function readAll(list) {
  return Object.fromEntries(list.map((each) => [each.field.name, each.read()]).filter(([, value]) => value !== undefined));
}

// What a blank control stands for in a change. undefined: the field has to have a value.
function blankOf({ kind = "text", nullable }) {
  if (kind === "list") return [];
  if (nullable) return null;
  return ["text", "long"].includes(kind) ? "" : undefined;
}

// For PATCH: only what differs, so that somebody else's change to another field survives.
export function readChanges(list, before) {
  const changes = {};
  for (const { field, read } of list) {
    const old = before[field.name] ?? null;
    if (read() === undefined && old === null) continue;
    const value = read() ?? blankOf(field);
    if (value === undefined) throw new ApiError(`This cannot be blank. It was ${old}.`, 0, field.name);
    if (JSON.stringify(value) !== JSON.stringify(old)) changes[field.name] = value;
  }
  return changes;
}

// Shows a notice under the field that it is about, unfolded and with the focus, or else at `end`.
function pointAt(field, notice, end) {
  const root = field instanceof Element && field.closest(".field");
  if (!root) return end.before(notice);
  root.append(notice);
  root.closest("details")?.setAttribute("open", "");
  field.focus();
  notice.scrollIntoView({ block: "nearest" });
}

function warningsOf(list) {
  const values = readAll(list);
  return list.map(({ field }) => ({ name: field.name, text: field.warn?.(values) })).filter(({ text }) => text);
}

// Runs `submit` once at a time. A refusal is shown at the field that it names. Warnings from
// `list` stop the first try, and the same values go through at the second.
export function form(body, buttons, submit, list = []) {
  const problem = h("p.problem", { role: "alert" });
  const badRows = h("ul.bad-rows");
  const warnings = [];
  const actions = h("div.actions", {}, buttons);
  // The browser's own check says nothing about a field that is folded away.
  const node = h("form.stack", { onsubmit, oninput: withdrawWarnings, novalidate: true }, body, problem, badRows, actions);
  const main = actions.querySelector("button:not([type=button])");
  const label = main.textContent;

  function withdrawWarnings() {
    for (const warning of warnings.splice(0)) warning.remove();
    main.textContent = label;
  }

  function warns() {
    if (warnings.length) return false;
    // Backwards, so that the focus ends on the first.
    for (const { name, text } of warningsOf(list).reverse()) {
      warnings.push(h("p.warning", { role: "alert" }, text));
      main.textContent = `${label} anyway`;
      pointAt(node.elements.namedItem(name), warnings.at(-1), actions);
    }
    return warnings.length > 0;
  }

  function refuse(field, message) {
    problem.textContent = sentence(message);
    field?.setAttribute?.("aria-invalid", "true");
    pointAt(field, problem, badRows);
  }

  async function onsubmit(event) {
    event.preventDefault();
    if (node.hasAttribute("aria-busy")) return;
    problem.replaceChildren();
    badRows.replaceChildren();
    for (const marked of node.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
    const invalid = node.querySelector(":invalid");
    if (invalid) return refuse(invalid, invalid.validationMessage);
    if (warns()) return;
    node.setAttribute("aria-busy", "true");
    try {
      await submit();
      withdrawWarnings();
    } catch (error) {
      const rows = error.errors ?? [];
      for (const { detail } of rows) badRows.append(h("li", {}, sentence(detail)));
      refuse(node.elements.namedItem(error.field ?? ""), rows.length ? `Nothing was imported, because of ${counted(rows.length, "bad row")}.` : error.message);
    }
    node.removeAttribute("aria-busy");
  }

  return node;
}

// Keeps what is typed in a form until the form is reset, the user logs out or the tab closes.
export function keepDraft(node, name) {
  const key = `draft:${name}`;
  const fields = [...node.elements].filter((field) => field.name && !["password", "file"].includes(field.type));
  const property = (field) => (field.type === "checkbox" ? "checked" : "value");
  const saved = JSON.parse(sessionStorage.getItem(key)) ?? {};
  for (const field of fields.filter((each) => each.name in saved)) {
    if (field[property(field)] !== saved[field.name]) field.closest("details")?.setAttribute("open", "");
    field[property(field)] = saved[field.name];
  }
  node.addEventListener("input", () => {
    sessionStorage.setItem(key, JSON.stringify(Object.fromEntries(fields.map((field) => [field.name, field[property(field)]]))));
  });
  node.addEventListener("reset", () => sessionStorage.removeItem(key));
}

// Filters live in the address's fragment, so that Back and bookmarks work. The node's method
// `values` gives what is typed in it. `catchUp` shows that, and says whether it was not shown yet.
export function filters(page, fields, query, { label = "Show", target = (values) => withQuery(page, values) } = {}) {
  const list = controls(fields.filter(Boolean), query);
  const onsubmit = (event) => {
    event.preventDefault();
    const before = location.hash;
    location.hash = target(readAll(list));
    if (location.hash === before) dispatchEvent(new Event("hashchange"));
  };
  const onchange = (event) => event.target.matches("select") && onsubmit(event);
  const typed = list.some(({ field }) => field.kind !== "choice");
  const node = h("form.filters", { role: "search", onsubmit, onchange }, list.map((each) => each.root), typed && h("button", { name: "show" }, label));
  const shown = JSON.stringify(readAll(list));
  function catchUp() {
    const isBehind = JSON.stringify(readAll(list)) !== shown;
    if (isBehind) node.requestSubmit();
    return isBehind;
  }
  return list.length > 0 && Object.assign(node, { values: () => readAll(list), catchUp });
}

export const choiceFilter = (name, choices) => ({ name, kind: "choice", choices, nullable: true, blank: "Any" });

// An Idempotency-Key for one filling of a form.
export const freshKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
