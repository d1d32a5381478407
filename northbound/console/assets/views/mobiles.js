import { api, create, get, path } from "../lib/api.js";
import { ask, confirm, inform, saying } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { count, sentence } from "../lib/format.js";
import { live, POLL_MS } from "../lib/live.js";
import { bodyFields } from "../lib/schema.js";
import { badge, button, card, copyable, empty, heading, mono, rowButton, table } from "../lib/widgets.js";

const ROOT = "/admin/v1/providers";
const FIRST = ["dialect", "user", "password", "from", "inbound_to", "url", "public_url"];
const WORDING = {
  dialect: { required: true },
  url: { label: "URL" },
  public_url: { label: "Public URL" },
  password: { kind: "password" },
  signing_secret: { kind: "password" },
};
const TEMPLATE = { name: "template", kind: "json", nullable: true, hint: "A JSON object of rules that replace the dialect's own." };

const HEALTH = {
  State: ({ peer }) => peer && badge(peer.state),
  "Waiting.figure": ({ peer }) => peer && count(peer.waiting),
  "Last error.wrap": ({ peer }) => peer?.last_error && sentence(peer.last_error),
};

const MODEM_COLUMNS = {
  Name: ({ peer }) => h("strong", {}, peer.name),
  Device: ({ device }) => device && mono(device),
  Network: ({ network, registration }) => [network, registration !== "home" && registration].filter(Boolean).join(", "),
  Signal: ({ signal_dbm: level }) => level && `${level} dBm`,
  ...HEALTH,
};

async function showCallback({ name }) {
  const { callback_url: url } = await get(ROOT + path`/${name}/callback`);
  inform(`Callbacks of ${name}`, h("p", {}, "Enter this address at the service, for texts and for receipts. It holds a secret."), copyable(url));
}

export async function mobiles({ signal }) {
  const plain = await bodyFields("put", `${ROOT}/{name}`, WORDING);
  const rank = ({ name }) => (FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length);
  const fields = [...plain.sort((a, b) => rank(a) - rank(b)), TEMPLATE];

  const add = () => ask({
    title: "New provider",
    fields: [{ name: "name", required: true }, ...fields],
    values: { enabled: true, receipts: true, receive: true },
    submit: ({ name, ...values }) => create(ROOT + path`/${name}`, values),
    done: saying("The provider is added. Give it a route."),
  });
  const edit = (provider) => ask({
    title: `Change the provider ${provider.name}`,
    fields,
    before: provider,
    submit: (changes) => api("PATCH", ROOT + path`/${provider.name}`, changes),
    done: saying("The provider is changed."),
  });
  const remove = ({ name }) => confirm({
    title: `Delete the provider ${name}?`,
    about: "Receipts that are still to come are lost. Remove the routes that use it first.",
    label: "Delete",
    submit: () => api("DELETE", ROOT + path`/${name}`),
    done: saying("The provider is deleted."),
  });
  const providerColumns = {
    Name: (provider) => h("strong", {}, provider.name),
    Dialect: (provider) => provider.dialect,
    Receipts: (provider) => provider.receipts_by ?? "none",
    Texts: (provider) => provider.texts_by ?? "none",
    ...HEALTH,
    "Actions.buttons": (provider) => [
      [provider.receipts_by, provider.texts_by].includes("callback") && rowButton("Callback", provider.name, () => showCallback(provider)),
      rowButton("Edit", provider.name, () => edit(provider)),
      rowButton("Delete", provider.name, () => remove(provider), "danger"),
    ],
  };

  async function load() {
    const [{ peers }, { providers }] = await Promise.all([get("/admin/v1/peers"), get(ROOT)]);
    const peerOf = ({ name }) => peers.find((peer) => peer.kind === "provider" && peer.name === name);
    return {
      modems: peers.filter((peer) => peer.kind === "modem").map((peer) => ({ ...peer.details, peer })),
      providers: providers.map((provider) => ({ ...provider, peer: peerOf(provider) })),
    };
  }
  const draw = ({ modems, providers }) => [
    card("GSM modems", table(modems, MODEM_COLUMNS, empty("No modem is running.", "Add a [modem] section to smcgw.conf, and reload."))),
    card("HTTP providers",
      table(providers, providerColumns, empty("No providers yet.", "A provider is an account with a service such as Twilio, or a Kannel of your own.")),
      button("New provider", add)),
  ];
  return [
    heading("Mobiles", "The modems and providers through which this centre reaches mobiles."),
    live({ load, draw, signal, everyMs: POLL_MS }),
  ];
}
