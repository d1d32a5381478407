// What to do next in a centre, or a tenant, that has not delivered a text yet.
import { get, may, session, withQuery } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { prose } from "../lib/format.js";
import { live, POLL_MS } from "../lib/live.js";
import { card, link } from "../lib/widgets.js";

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

async function operatorSteps() {
  const [{ peers }, { subscribers }, { tenants }] = await Promise.all([
    get("/admin/v1/peers"), get("/admin/v1/subscribers", { limit: 1 }), get("/admin/v1/tenants")]);
  const down = peers.find((peer) => !peer.up && peer.last_error);
  const sender = tenants.find((tenant) => tenant.default_sender);
  const message = await latest();
  return [{
    title: "Connect a line or a modem",
    done: peers.some((peer) => peer.up),
    about: down ? `${down.name} is down: ${down.last_error}.`
      : "At home, run `smcgw setup`. Otherwise add a `[registrar]`, a `[trunk]` or a `[span]` to `smcgw.conf`, and start the centre again. To try it without a line, start it with `--demo`.",
    to: ["Ways out", "#/queue"],
  }, {
    title: "Add a telephone",
    done: subscribers.length > 0 || !peers.some((peer) => peer.kind === "lines" && peer.up),
    about: "A subscriber gets texts on its display, and any other line has them read aloud. If its adapter is to register here, make it a SIP login too.",
    to: ["Subscribers", "#/subscribers"],
  }, {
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
