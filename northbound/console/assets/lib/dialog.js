// Modal dialogs. The browser keeps the focus inside, and closes them on Escape.
import { h, markFocus } from "./dom.js";
import { controls, form, grid, readAll, readChanges } from "./form.js";
import { refreshAll } from "./live.js";
import { button, copyable, toast } from "./widgets.js";

function open(title, makeBody) {
  // The button that opened it may have been drawn anew by the time that it closes.
  const refocus = markFocus();
  function close() {
    dialog.close();
    dialog.remove();
    refocus();
  }
  const dialog = h("dialog", { "aria-label": title, onclose: close }, h("h2", {}, title), makeBody(close));
  document.body.append(dialog);
  dialog.showModal();
}

// `submit` gets the values, or with `before` only the changes; `done` gets its result. Every live
// part of the page is then loaded again, since a change in one may show in another.
export function ask({ title, about, fields, values, before, label = "Save", danger, submit, done }) {
  const list = controls(fields, before ?? values);
  open(title, (close) => form(
    [about && h("p", {}, about), list.length > 0 && grid(list)],
    [button("Cancel", close), h(danger ? "button.danger" : "button.primary", {}, label)],
    async () => {
      const result = await submit(before ? readChanges(list, before) : readAll(list));
      const page = location.hash;
      close();
      done?.(result);
      if (location.hash === page) refreshAll();
    }, list));
}

// For what cannot be undone. The focus starts on Cancel.
export function confirm({ title, about, label, submit, done }) {
  ask({ title, about, fields: [], label, danger: true, submit, done });
}

export function inform(title, ...body) {
  open(title, (close) => h("div.stack", {}, body, h("div.actions", {}, button("Done", close, "primary"))));
}

export function showOnce(title, secret) {
  inform(title, h("p", {}, "Copy it now. It will not be shown again."), copyable(secret));
}

// A `done` that says so. It also serves after a change that needed no dialog.
export const saying = (text) => () => {
  toast(text);
  refreshAll();
};
