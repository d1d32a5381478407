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

const isShown = (node) => node.getClientRects().length > 0;

// Notes where the keyboard's focus is. The result puts it back if it has been lost since: on the
// same control, even if that has been drawn anew, or else on the part of the page that held it.
export function markFocus() {
  const { activeElement: focused, body } = document;
  if (focused === body) return () => {};
  const name = identity(focused);
  const around = [];
  for (let node = focused.parentElement; node; node = node.parentElement) around.push(node);
  return () => {
    if (document.activeElement !== body && isShown(document.activeElement)) return;
    const part = around.find(isShown);
    const same = [...part.querySelectorAll(FOCUSABLE)].find((node) => identity(node) === name && isShown(node));
    if (!same) {
      part.tabIndex = -1;
      part.addEventListener("blur", () => part.removeAttribute("tabindex"), { once: true });
    }
    (same ?? part).focus({ preventScroll: true });
  };
}

// Replaces the children, without losing the keyboard's focus.
export function fill(parent, ...children) {
  const refocus = markFocus();
  parent.replaceChildren(...flatten(children));
  refocus();
}
