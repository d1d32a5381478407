import { api, get, may, path } from "../lib/api.js";
import { confirm, saying } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { counted, duration, ENCODINGS, octet, sentence, time, words } from "../lib/format.js";
import { live, POLL_MS } from "../lib/live.js";
import { badge, button, card, facts, heading, link, messageLink, mono } from "../lib/widgets.js";
import { conversation } from "./conversation.js";
import { frameLadder } from "./frames.js";
import { content } from "./messages.js";

const FOLLOW_MS = 1000;
const WAITING = { scheduled: "Waiting for its time", queued: "Waiting for a call, or in one", sent: "Waiting for the receipt" };

function step(tone, title, stamp, ...body) {
  return h(`li.${tone}`, {}, h("header", {}, h("strong", {}, title), time(stamp)), body);
}

function packetNotes({ media, packets }) {
  return [
    { rtp: "RTP", srtp: "SRTP", t38: "T.38" }[media],
    `${packets.lost} of ${counted(packets.expected, "packet")} lost${packets.repaired ? `, ${packets.repaired} repaired` : ""}`,
    media !== "t38" && `jitter ${packets.jitter_ms} ms`,
    packets.far_loss_percent !== undefined && `${packets.far_loss_percent}% of ours lost`,
  ];
}

const advice = (remedy) => remedy && h("p.remedy", {}, remedy);

function attemptStep(attempt, isLast, shownRemedy) {
  const { trace, outcome } = attempt;
  const notes = [
    attempt.channel,
    attempt.port && `over ${attempt.port}`,
    duration((Date.parse(attempt.ended_at) - Date.parse(attempt.started_at)) / 1000),
    attempt.detail,
    attempt.transliterated && "put into the GSM alphabet",
    attempt.confirmed && "confirmed by the listener",
    trace?.snr_db !== undefined && `${trace.level_dbm0} dBm0, ${trace.snr_db} dB over noise`,
    ...(trace?.packets ? packetNotes(trace) : []),
  ];
  const tone = ["delivered", "handed_on"].includes(outcome) ? "good" : "busy";
  return step(tone, `Attempt ${attempt.number}: ${words(outcome).toLowerCase()}`, attempt.started_at,
    h("p.soft", {}, notes.filter(Boolean).join(" · ")),
    attempt.remedy !== shownRemedy && advice(attempt.remedy),
    trace?.frames && h("details", { open: isLast }, h("summary", {}, counted(trace.frames.length, "frame")), frameLadder(trace.frames)));
}

function lastStep({ status, reason, remedy, code, send_at: sendAt, finished_at: finishedAt, waiting_for: why, next_attempt_at: nextAt }) {
  const later = Date.parse(nextAt) > Date.now() && nextAt;
  if (why && status === "queued") return step("plain.waiting", later ? "Waiting until" : "Waiting", later, h("p.soft", {}, why), advice(remedy));
  if (status in WAITING) return step("plain.waiting", WAITING[status], status === "scheduled" && sendAt, advice(remedy));
  const tone = { delivered: "good", received: "info", cancelled: "plain" }[status] ?? "bad";
  const notes = [code !== null && `TP-ST ${octet(code)}`, reason];
  return step(tone, sentence(status), finishedAt, h("p.soft", {}, notes.filter(Boolean).join(": ")), advice(remedy));
}

function timeline(shown, attempts) {
  return h("ol.timeline", {},
    step("plain", "Accepted", shown.created_at),
    attempts.map((attempt) => attemptStep(attempt, attempt === attempts.at(-1), shown.remedy)),
    lastStep(shown));
}

function particulars(shown) {
  const party = (number, box) => number && [mono(number), Number.isInteger(box) && `, box ${box}`];
  return facts({
    Status: badge(shown.status),
    To: party(shown.to, shown.box),
    From: party(shown.from, shown.from_box),
    Tenant: shown.tenant,
    Direction: shown.direction,
    Channel: shown.channel,
    Size: `${counted(shown.parts, "part")}, ${ENCODINGS[shown.encoding]}${shown.incomplete ? "; some never came" : ""}`,
    Reference: mono(shown.reference),
    Batch: shown.batch && h("a", { href: path`#/batches/${shown.batch}` }, `Row ${shown.batch_row}`),
    "In reply to": shown.in_reply_to && messageLink(shown.in_reply_to, "An earlier message"),
    Price: shown.price,
    Listener: shown.listener,
    "Send at": time(shown.send_at),
    Expires: shown.status in WAITING && time(shown.expires_at),
  });
}

export function message({ id, signal }) {
  const address = path`/v1/messages/${id}`;
  const cancel = () => confirm({
    title: "Cancel this message?",
    about: "It will not be delivered, and cannot be put back in the queue.",
    label: "Cancel the message",
    submit: () => api("DELETE", address),
    done: saying("The message is cancelled."),
  });
  let talk;
  const part = live({
    signal,
    // In this order, so that a final status comes with all of its attempts.
    load: async () => [await get(address), (await get(`${address}/attempts`)).attempts],
    everyMs: ([{ status }]) => (status === "queued" ? FOLLOW_MS : status in WAITING ? POLL_MS : 0),
    draw: ([shown, attempts]) => h("div.columns", {},
      h("div.stack", {}, card("Timeline", timeline(shown, attempts)), (talk ??= conversation(shown, signal))),
      card("Content", [h("p.bubble", {}, content(shown)), particulars(shown)],
        may("send") && ["scheduled", "queued"].includes(shown.status) && button("Cancel message", cancel, "quiet.danger"))),
  });
  return [heading("Message", mono(id), link("All messages", "#/messages")), part];
}
