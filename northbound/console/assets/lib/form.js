// Forms, from a list of fields: {name, kind, label, hint, required, choices, nullable, …}.
import { withQuery } from "./api.js";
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

// Each gives a control, and a function that reads it: undefined when it is blank.
const CONTROLS = {
  text: (common, value) => input({ ...common, value }),
  password: (common) => input({ ...common, type: "password" }),
  integer: (common, value, { min, max }) => input({ ...common, type: "number", value, min, max }, Number),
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

// For PATCH: only what differs, so that somebody else's change to another field survives.
export function readChanges(list, before) {
  const cleared = ({ kind, nullable }) => (kind === "list" ? [] : nullable ? null : undefined);
  const entries = list.map(({ field, read }) => [field.name, read() ?? cleared(field)]);
  return Object.fromEntries(entries.filter(([name, value]) =>
    value !== undefined && JSON.stringify(value) !== JSON.stringify(before[name] ?? null)));
}

function pointAt(field) {
  if (!(field instanceof Element)) return;
  field.closest("details")?.setAttribute("open", "");
  field.setAttribute("aria-invalid", "true");
  field.focus();
}

// Runs `submit` once at a time. A refusal is shown, and the field that it names gets the focus.
export function form(body, buttons, submit) {
  const problem = h("p.problem", { role: "alert" });
  const badRows = h("ul.bad-rows");
  const node = h("form.stack", { onsubmit }, body, problem, badRows, h("div.actions", {}, buttons));

  async function onsubmit(event) {
    event.preventDefault();
    if (node.hasAttribute("aria-busy")) return;
    node.setAttribute("aria-busy", "true");
    problem.replaceChildren();
    badRows.replaceChildren();
    for (const marked of node.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
    try {
      await submit();
    } catch (error) {
      const rows = error.errors ?? [];
      problem.textContent = rows.length ? `Nothing was imported, because of ${counted(rows.length, "bad row")}.` : sentence(error.message);
      for (const { detail } of rows) badRows.append(h("li", {}, sentence(detail)));
      pointAt(node.elements.namedItem(error.field ?? ""));
    }
    node.removeAttribute("aria-busy");
  }

  return node;
}

// Filters live in the address's fragment, so that Back and bookmarks work.
export function filters(page, fields, query, { label = "Show", target = (values) => withQuery(page, values) } = {}) {
  const list = controls(fields.filter(Boolean), query);
  const onsubmit = (event) => {
    event.preventDefault();
    location.hash = target(readAll(list));
  };
  const onchange = (event) => event.target.matches("select") && onsubmit(event);
  const typed = list.some(({ field }) => field.kind !== "choice");
  return list.length > 0 && h("form.filters", { role: "search", onsubmit, onchange },
    list.map((each) => each.root), typed && h("button", {}, label));
}

export const choiceFilter = (name, choices) => ({ name, kind: "choice", choices, nullable: true, blank: "Any" });
