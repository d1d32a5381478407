// Lines whose device registers with the centre: a card for the Lines page, and one for a subscriber's.
import { api, get, path } from "../lib/api.js";
import { ask, confirm, inform, saying } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { time } from "../lib/format.js";
import { live, pager, POLL_MS } from "../lib/live.js";
import { badge, button, card, copyable, empty, facts, mono, table } from "../lib/widgets.js";

const address = (line) => line.address && mono(`${line.address} (${line.transport})`);
const device = (line) => line.user_agent && h("bdi", {}, line.user_agent);

const COLUMNS = {
  Line: (line) => h("a", { href: path`#/subscribers/${line.number}` }, mono(line.number)),
  State: (line) => badge(line.state),
  Since: (line) => line.since && time(line.since),
  Address: address,
  "Device.wrap": device,
  Node: (line) => mono(line.node),
};

export function registrationsCard(page, query, signal) {
  const draw = ({ registrations, next, counts }) => card("Registered devices", [
    registrations.length > 0 && h("p.soft", {}, `${counts.registered} registered, ${counts.unreachable} unreachable, ${counts.absent} absent`),
    table(registrations, COLUMNS, empty("No line has a SIP login.", "A router or an adapter needs one to register. Make it on the subscriber's page.")),
    pager(page, query, next),
  ]);
  return live({ load: () => get("/admin/v1/registrations", { cursor: query.cursor, limit: 25 }), draw, signal, everyMs: POLL_MS });
}

const details = (line) => facts({
  User: mono(line.user),
  State: badge(line.state),
  Since: line.since && time(line.since),
  Address: address(line),
  Device: device(line),
  Node: mono(line.node),
});

export function loginCard(number, signal) {
  const route = path`/admin/v1/subscribers/${number}/sip-credentials`;
  const make = (old) => ask({
    title: old ? "Replace the password?" : "Make a SIP login?",
    about: old ? "The device is cut off until it has the new one." : "The line is then called only through the device that registers with it.",
    fields: [],
    label: old ? "Replace" : "Make the login",
    danger: Boolean(old),
    submit: () => api("POST", route),
    done({ user, password }) {
      inform("Enter these in the device", h("p", {}, "User"), copyable(user), h("p", {}, "Password. It will not be shown again."), copyable(password));
      part.refresh();
    },
  });
  const remove = () => confirm({
    title: "Remove the SIP login?",
    about: "The device is cut off, and the line is called through spans and trunks.",
    label: "Remove",
    submit: () => api("DELETE", route),
    done: saying("The login is removed."),
  });
  const draw = (line) => (line
    ? card("SIP login", details(line), button("Remove", remove, "quiet.danger"), button("New password", () => make(line)))
    : card("SIP login", empty("This line has none.", "A router or an adapter needs one to register as this line."), button("Make a login", () => make())));
  const load = async () => (await get("/admin/v1/registrations", { number })).registrations[0] ?? null;
  const part = live({ load, draw, signal, everyMs: POLL_MS });
  return part;
}
