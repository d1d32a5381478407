import { get, may, session } from "../lib/api.js";
import { areaChart, barChart } from "../lib/chart.js";
import { h } from "../lib/dom.js";
import { clock, count, duration, sum } from "../lib/format.js";
import { live, POLL_MS } from "../lib/live.js";
import { card, heading, link, tile } from "../lib/widgets.js";
import { firstSteps } from "./first_steps.js";
import { portGrid } from "./lines.js";
import { messageTable } from "./messages.js";

const MINUTE_MS = 60000;
const QUEUE_SPAN_MS = 2 * MINUTE_MS;
const TRAFFIC_SERIES = { delivered: "good", received: "info", failed: "bad", other: "plain" };

// The server keeps no history of the queue: this is what the page has seen.
let samples = [];

async function loadTraffic() {
  const traffic = await get("/v1/traffic");
  const now = Date.now();
  samples = [...samples.filter((sample) => sample.time >= now - QUEUE_SPAN_MS), { time: now, ...traffic.queue }];
  return { ...traffic, now };
}

// Ends at the newest minute even when this browser's clock is behind the server's.
function trafficChart(minutes, now) {
  const byMinute = new Map(minutes.map((row) => [Math.floor(Date.parse(row.minute) / MINUTE_MS), row]));
  const last = Math.max(Math.floor(now / MINUTE_MS), ...byMinute.keys());
  const length = [15, 30].find((span) => last - Math.min(...byMinute.keys()) < span) ?? 60;
  const rows = Array.from({ length }, (_, index) => {
    const minute = last - length + 1 + index;
    const { accepted = 0, delivered = 0, received = 0, failed = 0 } = byMinute.get(minute) ?? {};
    const other = Math.max(0, accepted - delivered - failed);
    return { label: clock(minute * MINUTE_MS), delivered, received, failed, other };
  });
  return barChart("Messages a minute", rows, TRAFFIC_SERIES);
}

function queueChart(now) {
  const points = samples.map((sample) => ({ ...sample, "awaiting a receipt": sample.sent, at: 1 - (now - sample.time) / QUEUE_SPAN_MS }));
  const ticks = [[0, "−2 min"], [0.5, "−1 min"], [1, "now"]];
  return areaChart("Queue", points, { queued: "good", "awaiting a receipt": "busy" }, ticks);
}

function drawTraffic({ minutes, queue, now }) {
  const [delivered, failed] = [sum(minutes, "delivered"), sum(minutes, "failed")];
  const share = (part) => (delivered + failed ? `${Math.round((1000 * part) / (delivered + failed)) / 10}% of those that ended` : "in the last hour");
  const waiting = queue.queued ? `the oldest for ${duration(queue.oldest_s)}` : "nothing is waiting";
  return [
    h("div.tiles", {},
      tile("Accepted", count(sum(minutes, "accepted")), `and ${count(sum(minutes, "received"))} received, in an hour`),
      tile("Delivered", count(delivered), share(delivered)),
      tile("Failed", count(failed), share(failed)),
      tile("Queued", count(queue.queued), queue.scheduled ? `and ${count(queue.scheduled)} scheduled` : waiting)),
    h("div.columns", {}, card("Messages a minute", trafficChart(minutes, now)), card("Queue, while you watch", queueChart(now))),
  ];
}

export function overview({ signal }) {
  const poll = (load, draw) => live({ load, draw, signal, everyMs: POLL_MS });
  const { admin, tenant } = session.me;
  return [
    heading("Overview", admin ? "All tenants, live." : `The traffic of ${tenant.name}, live.`,
      may("send") && link("Send a message", "#/send", "primary")),
    firstSteps(signal),
    poll(loadTraffic, drawTraffic),
    admin && card("Lines", poll(() => get("/admin/v1/status"), portGrid), link("Details", "#/lines", "quiet")),
    card("Latest messages", poll(() => get("/v1/messages", { limit: 6 }), (page) => messageTable(page.messages)),
      link("All messages", "#/messages", "quiet")),
  ];
}
