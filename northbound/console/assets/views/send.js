import { api, may, path, session, tenantRoot } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { controls, form, freshKey, grid, keepDraft, readAll } from "../lib/form.js";
import { counted, ENCODINGS, sentence } from "../lib/format.js";
import { bodyFields } from "../lib/schema.js";
import { defaultSenders, senderWarning, tenantField } from "../lib/tenant.js";
import { button, card, empty, heading, toast } from "../lib/widgets.js";

const TYPING_PAUSE_MS = 150;
export const SEND_AT = { warn: ({ send_at: when }) => Date.parse(when) < Date.now() && "This time has passed, so it would go at once." };
const FIRST = ["tenant", "to", "from", "text", "transliterate"];
const WORDING = {
  to: { autofocus: true },
  from: { hint: "A number, or a name of up to 11 characters." },
  text: { kind: "long", hint: null },
  transliterate: { label: "Use only the GSM alphabet", hint: "Other characters get a stand-in, so that a part holds 160 instead of 70." },
  channel: { blank: "Text, or else spoken" },
  advertising: { blank: "No" },
  send_at: SEND_AT,
  valid_for: { label: "Valid for, in seconds", hint: null },
};

// The server counts, so that the figure is the one that sending gives.
function previewer() {
  const counter = h("p.counter", { role: "status" });
  const screen = h("div");
  let timer, latest = 0;

  function draw(preview) {
    fill(screen, preview ? h("p.bubble", {}, h("bdi", {}, preview.text)) : empty("Nothing typed yet.", "The text appears here as it will be sent."));
    counter.textContent = preview ? `${counted(preview.parts, "part")} · ${ENCODINGS[preview.encoding]} · room for ${preview.room} more` : "";
  }

  async function ask(text, transliterate) {
    const turn = ++latest;
    try {
      const preview = text && (await api("POST", "/v1/previews", { text, transliterate }));
      if (turn === latest) draw(preview);
    } catch (error) {
      if (turn === latest) counter.textContent = sentence(error.message);
    }
  }

  function update({ text, transliterate }) {
    clearTimeout(timer);
    timer = setTimeout(() => ask(text, transliterate), TYPING_PAUSE_MS);
  }

  draw(null);
  return { counter, screen, update };
}

export async function send({ query }) {
  const senders = await defaultSenders();
  const fields = await bodyFields("post", "/v1/messages", { ...WORDING, from: { ...WORDING.from, warn: senderWarning(senders) } });
  if (session.me.admin) {
    const tenant = { ...(await tenantField()), name: "tenant", label: "On behalf of", hint: "It counts as this tenant's, and goes in the audit log." };
    fields.push(tenant);
  }
  const list = controls(fields, { tenant: query.tenant });
  const first = FIRST.flatMap((name) => list.filter((each) => each.field.name === name));
  const preview = previewer();
  first.find((each) => each.field.name === "text").root.append(preview.counter);

  // Pressing Send again after a lost answer does not send twice.
  let key = freshKey();
  const body = [grid(first), h("details", {}, h("summary", {}, "More options"), grid(list.filter((each) => !first.includes(each))))];
  const node = form(body, [h("button.primary", {}, "Send"), button("Clear", () => node.reset(), "quiet")], async () => {
    const { tenant, ...submission } = readAll(list);
    const { id } = await api("POST", `${tenantRoot(tenant)}/messages`, submission, { "Idempotency-Key": key });
    toast("The message is accepted.");
    node.reset();
    if (may("read")) location.hash = path`#/messages/${id}`;
  }, list);

  function follow() {
    const values = readAll(first);
    key = freshKey();
    preview.update(values);
    node.elements.from.placeholder = senders.get(values.tenant) ?? "This tenant has no default";
  }

  keepDraft(node, "send");
  follow();
  node.addEventListener("input", follow);
  node.addEventListener("reset", () => setTimeout(follow));
  return [heading("Send", "One message, to a fixed line or a mobile."), h("div.columns.compose", {}, card(null, node), card("Preview", preview.screen))];
}
