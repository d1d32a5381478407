import { get } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { time } from "../lib/format.js";
import { live, POLL_MS } from "../lib/live.js";
import { badge, card, empty, heading, mono, table } from "../lib/widgets.js";
import { registrationsCard } from "./registrations.js";

const CELLS_MAX = 240;

// The centre reports how many channels are busy, not which. Past CELLS_MAX a cell stands for several.
function channels({ channels: total, in_use: busy, up }) {
  const length = Math.min(total, CELLS_MAX);
  const lit = Math.ceil((busy * length) / total);
  const cells = Array.from({ length }, (_, index) => h(index < lit ? "i.lit" : "i"));
  return h(up ? "div.channels" : "div.channels.down", { "aria-hidden": "true" }, cells);
}

function port(each, process) {
  return h("div.port", {},
    h("div", {},
      h("strong", {}, each.name), " ", badge(each.up ? "up" : "down"),
      h("small", {}, `${each.driver} · group ${each.group} · ${process.name}`),
      each.detail && h("small.problem", {}, each.detail)),
    channels(each),
    h("p.soft", {}, `${each.in_use} of ${each.channels} in use`));
}

export function portGrid({ processes }) {
  const ports = processes.flatMap((process) => process.ports.map((each) => port(each, process)));
  return ports.length ? ports : empty("No span or trunk is running.", "Add a DAHDI span or a SIP trunk to smcgw.conf. Until then, messages for lines wait.");
}

const PROCESS_COLUMNS = {
  Process: (process) => mono(process.name),
  Role: (process) => process.role,
  Version: (process) => process.version,
  Started: (process) => time(process.started_at),
};

export function lines({ query, signal }) {
  const draw = (status) => [
    card("Spans and trunks", h("div.stack", {}, portGrid(status))),
    card("Processes", table(status.processes, PROCESS_COLUMNS, empty("No process has reported yet.", "They do so every few seconds."))),
  ];
  return [
    heading("Lines", "Every node's spans and trunks, with a square for each channel, and the devices that register."),
    live({ load: () => get("/admin/v1/status"), draw, signal, everyMs: POLL_MS }),
    registrationsCard("#/lines", query, signal),
  ];
}
