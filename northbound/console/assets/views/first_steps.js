// What to do next in a centre, or a tenant, that has not delivered a text yet.
import { get, may, session, withQuery } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { prose } from "../lib/format.js";
import { live, POLL_MS } from "../lib/live.js";
import { card, link } from "../lib/widgets.js";

const NO_WAY = "At home, run `smcgw setup`. For other telephones, add a `[registrar]`, a `[trunk]` or a `[span]` to `smcgw.conf`, and start the centre again. " +
  "For mobiles, add a link under SMPP, or a provider under Mobiles. To try it with no equipment, start it with `--demo`.";

const latest = async (status) => (await get("/v1/messages", { status, limit: 1 })).messages[0];

function sendingSteps(message, tenant) {
  return [{
    title: "Send a text",
    done: Boolean(message),
    about: "Send it to a telephone that you can see.",
    to: may("send") && ["Send", withQuery("#/send", { tenant })],
  }, {
    title: "See it delivered",
    about: message?.remedy ?? message?.waiting_for ?? "The message's page follows each call, and says what to change if one fails.",
    to: message && ["Open the message", `#/messages/${message.id}`],
  }];
}

const telephoneStep = async () => ({
  title: "Add a telephone",
  done: (await get("/admin/v1/subscribers", { limit: 1 })).subscribers.length > 0,
  about: "A subscriber gets texts on its display, and any other line has them read aloud. If its adapter is to register here, make it a SIP login too.",
  to: ["Subscribers", "#/subscribers"],
});

const routeStep = async ({ kind, name }) => ({
  title: "Route mobiles to it",
  done: (await get("/admin/v1/routes")).routes.some((route) => route.kind !== "inbox"),
  about: `A text to a mobile needs a route. Add one for a range such as \`+336*\`, with the kind \`${kind}\` and the target \`${name}\`.`,
  to: ["Routes", "#/routes"],
});

async function operatorSteps() {
  const [{ peers }, { tenants }] = await Promise.all([get("/admin/v1/peers"), get("/admin/v1/tenants")]);
  const up = peers.filter((peer) => peer.up);
  const hasOnlyMobiles = up.length > 0 && !up.some((peer) => peer.kind === "lines");
  const down = peers.find((peer) => !peer.up && peer.last_error);
  const sender = tenants.find((tenant) => tenant.default_sender);
  const message = await latest();
  return [{
    title: "Connect a way out",
    done: up.length > 0,
    about: down ? `${down.name} is down: ${down.last_error}.` : NO_WAY,
    to: ["Ways out", "#/queue"],
  }, await (hasOnlyMobiles ? routeStep(up[0]) : telephoneStep()), {
    title: "Make a tenant with a default sender",
    done: Boolean(sender || message?.from),
    about: "Texts are sent on a tenant's behalf, and show its sender. An application also needs one of the tenant's keys.",
    to: ["Tenants", "#/tenants"],
  }, ...sendingSteps(message, sender?.name)];
}

async function load() {
  if (await latest("delivered")) return [];
  return session.me.admin ? operatorSteps() : sendingSteps(await latest());
}

function draw(steps) {
  const next = steps.find((step) => !step.done);
  const item = (step) => h(step.done ? "li.good" : "li.plain.waiting", { "aria-current": step === next && "step" },
    h("header", {}, h("strong", {}, step.title), step.done && h("span.soft", {}, "done")),
    step === next && [h("p.soft", {}, prose(step.about)), step.to && link(...step.to, "primary")]);
  return next && card("First steps", h("ol.timeline", {}, steps.map(item)));
}

export const firstSteps = (signal) => live({ load, draw, signal, everyMs: (steps) => (steps.length ? POLL_MS : 0) });
