import { api, get, session } from "../lib/api.js";
import { ask, confirm, inform, saying, showOnce } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { time } from "../lib/format.js";
import { live } from "../lib/live.js";
import { bodyFields } from "../lib/schema.js";
import { chooseTenant } from "../lib/tenant.js";
import { badge, button, card, copyable, empty, heading, mono, rowButton, table } from "../lib/widgets.js";

function state(key) {
  return key.revoked_at ? "revoked" : key.expires_at && new Date(key.expires_at) <= new Date() ? "expired" : "active";
}

// The table of the keys under `root`, and what makes a new one.
function keyring({ root, title, fields, scopes, signal }) {
  const make = () => ask({
    title,
    fields,
    values: { scopes },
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
    done: saying("The key is revoked."),
  });
  const columns = {
    "Label.wrap": (key) => key.prefix && h("bdi", {}, key.label),
    Key: (key) => (key.prefix ? mono(`${key.prefix}…`) : h("span.soft", {}, "in credentials.json")),
    Scopes: (key) => key.scopes.join(", "),
    Made: (key) => time(key.created_at),
    Expires: (key) => key.expires_at && time(key.expires_at),
    State: (key) => badge(state(key)),
    "Actions.buttons": (key) => !key.revoked_at && rowButton("Revoke", key.label, () => revoke(key), "danger"),
  };
  const list = live({
    signal,
    load: () => get(`${root}/keys`),
    draw: (answer) => table(answer.keys, columns, empty("No keys yet.", "An application needs one to use the API.")),
  });
  return { make, list };
}

export async function keys({ query, signal }) {
  const { name, root, chooser } = await chooseTenant("#/keys", query);
  const fields = await bodyFields("post", "/v1/keys", {
    label: { hint: "What will use it, so that you know it later." },
    scopes: { hint: "`send` sends and cancels; `read` sees messages; `manage` is for keys, webhooks and usage." },
  });
  const { make, list } = keyring({ root, title: `New key for ${name}`, fields, scopes: ["send", "read"], signal });
  const twilio = () => ask({
    title: `Twilio credentials for ${name}`,
    about: "A client that was written for Twilio logs in with these. Any earlier token stops working.",
    fields: [],
    label: "Make them",
    submit: () => api("POST", `${root}/twilio-credentials`),
    done({ account_sid: sid, auth_token: token }) {
      inform("Twilio credentials", h("p", {}, "The account SID, and the auth token, which will not be shown again."), copyable(sid), copyable(token));
      list.refresh();
    },
  });
  const about = "Give each application its own, with only the scopes that it needs.";
  return [heading("Keys", about, button("Twilio credentials", twilio), button("New key", make, "primary")), chooser, card(null, list)];
}

export async function adminKeys({ signal }) {
  const fields = await bodyFields("post", "/admin/v1/keys", {
    scopes: { hint: "`read` sees everything but secrets; `send` sends and cancels for tenants; `manage` makes every other change." },
  });
  const { make, list } = keyring({ root: "/admin/v1", title: "New admin key", fields, scopes: ["read"], signal });
  return [heading("Admin keys", "Give each member of staff their own, so that the audit log says who.", button("New admin key", make, "primary")), card(null, list)];
}
