import { api, get, path, session } from "../lib/api.js";
import { ask, confirm, inform, saying } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { download } from "../lib/download.js";
import { count, counted, time } from "../lib/format.js";
import { live, pager } from "../lib/live.js";
import { bodyFields } from "../lib/schema.js";
import { chooseTenant } from "../lib/tenant.js";
import { button, card, complain, empty, facts, heading, mono, rowButton, table } from "../lib/widgets.js";

const SOURCES = { text: "A stop word", key: "A key, during a spoken call", api: "The API or an import" };
const SCOPES = { off: "Nothing", advertising: "Messages marked as advertising", all: "Every message" };

export async function optOuts({ query, signal }) {
  const { name, root, chooser } = await chooseTenant("#/opt-outs", query);
  const address = `${root}/opt-outs`;
  const settingsAddress = session.me.admin ? root : "/v1/me";
  const settingFields = await bodyFields("patch", "/v1/me", { low_credit: null, help_text: { kind: "long" } });

  const add = () => ask({
    title: "Add a number",
    about: "What waits for it now is not sent.",
    fields: [{ name: "number", kind: "text", required: true }],
    label: "Add",
    submit: ({ number }) => api("PUT", address + path`/${number}`),
    done: saying("The number is on the list."),
  });
  const remove = ({ number }) => confirm({
    title: `Send to ${number} again?`,
    about: "Do this only if its owner has agreed.",
    label: "Take it off the list",
    submit: () => api("DELETE", address + path`/${number}`),
    done: saying("The number is off the list."),
  });
  const upload = () => ask({
    title: "Import opt-outs",
    fields: [{ name: "file", kind: "file", label: "CSV file", required: true, hint: "With a column `number`. Those already listed stay." }],
    label: "Import",
    submit: ({ file }) => api("POST", address, file),
    done({ imported, added }) {
      inform(`${counted(added, "number")} added`, imported > added && h("p", {}, `${count(imported - added)} were listed already.`));
      page.refresh();
    },
  });
  const save = () => download(`opt-outs-${name}.csv`, address, { format: "csv" }).catch(complain);
  const edit = (tenant) => ask({
    title: "Help answer and quiet hours",
    fields: settingFields,
    before: tenant,
    submit: (changes) => api("PATCH", settingsAddress, changes),
    done: saying("They are saved."),
  });
  const columns = {
    Number: (entry) => mono(entry.number),
    By: (entry) => SOURCES[entry.source],
    Since: (entry) => time(entry.created_at),
    "Actions.buttons": (entry) => rowButton("Remove", entry.number, () => remove(entry), "danger"),
  };
  const page = live({
    signal,
    load: () => Promise.all([get(settingsAddress).then((answer) => answer.tenant ?? answer), get(address, { cursor: query.cursor })]),
    draw: ([tenant, { opt_outs: entries, next }]) => [
      card("Rules", facts({
        "An opt-out blocks": SCOPES[tenant.opt_out],
        "Help answer": h("bdi", {}, tenant.help_text ?? "None"),
        "Quiet hours": tenant.quiet_hours ?? "None",
      }), button("Edit", () => edit(tenant), "quiet")),
      card(null, [table(entries, columns, empty("Nobody has opted out.", "A text such as STOP to one of the tenant's numbers puts its sender here.")), pager("#/opt-outs", query, next)]),
    ],
  });
  return [
    heading("Opt-outs", "The recipients who have told this tenant to stop.", button("Download CSV", save), button("Import CSV", upload), button("Add a number", add, "primary")),
    chooser,
    page,
  ];
}
