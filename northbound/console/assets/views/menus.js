// The services that YD/T telephones can ask for.
import { api, create, get, path, revise } from "../lib/api.js";
import { ask, confirm, saying } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { live } from "../lib/live.js";
import { bodyFields, resolve } from "../lib/schema.js";
import { chooseTenant } from "../lib/tenant.js";
import { button, card, complain, empty, heading, mono, rowButton, table } from "../lib/widgets.js";

const CODE = { name: "code", kind: "integer", required: true, min: 2, hint: "What telephones ask for." };
const STEPS = { name: "steps", kind: "json", required: true, hint: "A JSON list. The API reference describes a step under Menus." };

export async function menus({ query, signal }) {
  const { name, root, chooser } = await chooseTenant("#/menus", query);
  const fields = [...await bodyFields("put", "/v1/menus/{code}", { code: null }), STEPS];
  const [{ steps }] = resolve({ $ref: "#/components/schemas/Menu" }).examples;
  const address = (code) => root + path`/menus/${code}`;
  const done = saying("The menu is saved.");

  const add = () => ask({
    title: `New menu for ${name}`,
    fields: [CODE, ...fields],
    values: { listed: true, steps },
    submit: (values) => create(address(values.code), values),
    done,
  });
  const edit = ({ code }) => revise(address(code)).then(({ record, save }) => ask({
    title: `Change the menu ${code}`,
    fields,
    values: { ...record, listed: record.listed ?? true },
    submit: (values) => save("PUT", values),
    done,
  }), complain);
  const remove = ({ code }) => confirm({
    title: `Delete the menu ${code}?`,
    about: "Its steps are lost, and any tenant can then take its code.",
    label: "Delete",
    submit: () => api("DELETE", address(code)),
    done: saying("The menu is deleted."),
  });
  const columns = {
    Code: (menu) => mono(String(menu.code)),
    "Title.wrap": (menu) => h("bdi", {}, menu.title),
    Listed: (menu) => (menu.listed ? "yes" : "no"),
    "Actions.buttons": (menu) => [rowButton("Edit", `menu ${menu.code}`, () => edit(menu)), rowButton("Delete", `menu ${menu.code}`, () => remove(menu), "danger")],
  };
  const draw = (answer) => table(answer.menus, columns, empty("No menus yet.", "A menu asks a caller questions, and its answers arrive as a message."));
  return [
    heading("Menus", "The services that Chinese (YD/T) telephones can call for.", button("New menu", add, "primary")),
    chooser,
    card(null, live({ load: () => get(`${root}/menus`), draw, signal })),
  ];
}
