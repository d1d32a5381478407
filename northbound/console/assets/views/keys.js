import { api, get, session } from "../lib/api.js";
import { ask, confirm, saying, showOnce } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { time } from "../lib/format.js";
import { live } from "../lib/live.js";
import { bodyFields } from "../lib/schema.js";
import { chooseTenant } from "../lib/tenant.js";
import { badge, button, card, empty, heading, mono, rowButton, table } from "../lib/widgets.js";

export async function keys({ query, signal }) {
  const { name, root, chooser } = await chooseTenant("#/keys", query);
  const fields = await bodyFields("post", "/v1/keys", {
    label: { hint: "What will use it, so that you know it later." },
    scopes: { hint: "`send` sends and cancels; `read` sees messages; `manage` is for keys, webhooks and usage." },
  });

  const make = () => ask({
    title: `New key for ${name}`,
    fields,
    values: { scopes: ["send", "read"] },
    label: "Make the key",
    submit: (values) => api("POST", `${root}/keys`, values),
    done(key) {
      showOnce("Your new key", key.api_key);
      list.refresh();
    },
  });
  const revoke = (key) => confirm({
    title: `Revoke ${key.label || "this key"}?`,
    about: key.id === session.me.key_id ? "You are logged in with this key, and will be logged out." : "Whatever uses it is refused from now on. This cannot be undone.",
    label: "Revoke",
    submit: () => api("DELETE", `${root}/keys/${key.id}`),
    done: saying("The key is revoked.", list),
  });
  const columns = {
    "Label.wrap": (key) => h("bdi", {}, key.label),
    Key: (key) => (key.prefix ? mono(`${key.prefix}…`) : h("span.soft", {}, "in credentials.json")),
    Scopes: (key) => key.scopes.join(", "),
    Made: (key) => time(key.created_at),
    State: (key) => badge(key.revoked_at ? "revoked" : "active"),
    "Actions.buttons": (key) => !key.revoked_at && rowButton("Revoke", key.label, () => revoke(key), "danger"),
  };
  const list = live({
    signal,
    load: () => get(`${root}/keys`),
    draw: (answer) => table(answer.keys, columns, empty("No keys yet.", "An application needs one to use the API.")),
  });
  return [heading("Keys", "Give each application its own, with only the scopes that it needs.", button("New key", make, "primary")), chooser, card(null, list)];
}
