// Builds elements. Strings only ever become text nodes or attribute values, never markup.

const present = (value) => value !== undefined && value !== null && value !== false;
const flatten = (children) => children.flat(Infinity).filter(present);

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (!present(value)) continue;
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...flatten(children));
  return node;
}

// h("p.hint.wide", {title: "…"}, "text", [more]); null and false are left out.
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = build(document.createElement(tag), attributes, children);
  if (classes.length) node.classList.add(...classes);
  return node;
}

export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const FOCUSABLE = "a, button, summary, input, select, textarea, [tabindex]";
const identity = (node) => node.getAttribute("href") ?? node.getAttribute("aria-label") ?? node.textContent;

// Replaces the children, and moves the keyboard's focus to the same control among the new ones.
export function fill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && identity(document.activeElement);
  parent.replaceChildren(...flatten(children));
  if (!focused) return;
  [...parent.querySelectorAll(FOCUSABLE)].find((node) => identity(node) === focused)?.focus({ preventScroll: true });
}
