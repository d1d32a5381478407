// One telephone: its screen, its keys and the state of its line.
import { CallView } from "./call.js";
import { api, attempt, element, spaced } from "./common.js";

const BUBBLES_MAX = 200;
const KINDS = {
  p1: "SMS telephone",
  "p1-7bit": "SMS telephone, GSM alphabet only",
  "ydt-fsk": "YD/T telephone, FSK uplink",
  "ydt-dtmf": "YD/T telephone, DTMF uplink",
  p2: "Protocol 2 telephone",
  ordinary: "Ordinary telephone",
  fax: "Fax machine",
  mobile: "Mobile, behind the GSM modem",
};

function hex(octet) {
  return `0x${octet.toString(16).padStart(2, "0").toUpperCase()}`;
}

function bubble(className, text, notes) {
  const paragraph = element("p", "", text);
  paragraph.dir = "auto";
  return element("div", `bubble ${className}`, paragraph, element("small", "", notes.filter(Boolean).join(" · ")));
}

function voiceBubble(item) {
  const notes = [spaced(item.from), `${Math.round(item.seconds)} s`, item.keys && `keys ${item.keys}`];
  const made = bubble("file", "Spoken message", notes);
  const sound = Object.assign(element("audio", ""), { controls: true, preload: "none", src: item.url });
  made.firstElementChild.after(sound);
  return made;
}

function faxBubble(item) {
  const made = bubble("file", "", [spaced(item.from), item.pages > 1 ? `${item.pages} pages` : "1 page"]);
  const pages = Array.from({ length: item.pages }, (_, index) => {
    const src = `${item.url}/pages/${index + 1}`;
    const picture = Object.assign(element("img", ""), { loading: "lazy", src, alt: `Page ${index + 1}` });
    return Object.assign(element("a", "", picture), { href: src, target: "_blank" });
  });
  made.firstElementChild.append(Object.assign(element("a", "", "Fax (TIFF)"), { href: item.url }));
  made.firstElementChild.after(...pages);
  return made;
}

function itemBubble(item) {
  if (item.kind === "voice") return voiceBubble(item);
  if (item.kind === "fax") return faxBubble(item);
  const time = item.time?.slice(11, 16);
  if (item.kind === "report") {
    const verdict = item.code < 0x20 ? "Delivered" : "Not delivered";
    return bubble("report", item.text || verdict, [`Report ${hex(item.code)}`, spaced(item.recipient), time]);
  }
  const origin = item.subscription ? [item.subscription.title, item.subscription.provider] : [spaced(item.from)];
  const parts = item.parts > 1 && `${item.parts} parts`;
  const notes = [...origin, item.urgent && "urgent", item.box > 0 && `box ${item.box}`, parts, time];
  return bubble("message", item.text ?? `Data: ${item.data}`, notes);
}

function screenBubbles(screen) {
  const options = (screen.options ?? []).map((option, index) => `${index + 1}. ${option}`);
  const shown = bubble("message", [screen.text, ...options].join("\n"), [screen.kind]);
  return "answer" in screen ? [shown, bubble("sent", String(screen.answer), [])] : [shown];
}

function readAnswers(typed) {
  try {
    return JSON.parse(`[${typed}]`);
  } catch {
    throw new Error('Write the answers like this: 3, [1, 2], "100080", true');
  }
}

function verdictOf(answer) {
  if (answer.accepted) return "accepted";
  if (answer.fcs === null) return answer.reason;
  return `refused (${hex(answer.fcs)})${answer.text ? `: ${answer.text}` : ""}`;
}

export class Phone {
  constructor(status, suggestedRecipient, unplug) {
    this.number = status.number;
    this.path = `/phones/${encodeURIComponent(status.number)}`;
    this.lastId = 0;
    this.root = document.querySelector("#phone").content.firstElementChild.cloneNode(true);
    const find = (selector) => this.root.querySelector(selector);
    this.screen = find(".screen");
    this.lamp = find(".lamp");
    this.compose = find(".compose");
    this.service = find(".service");
    this.line = find(".line");
    this.callView = new CallView(find(".call"));

    this.root.setAttribute("aria-label", `Telephone ${spaced(status.number)}`);
    find("h2").textContent = spaced(status.number);
    find(".kind").textContent = KINDS[status.kind] ?? status.kind;
    this.compose.hidden = !status.can_send;
    this.mobile = status.kind === "mobile";
    this.compose.elements.report.parentElement.hidden = this.mobile;
    this.line.elements.snr_db.parentElement.hidden = this.mobile;
    this.service.hidden = !status.kind.startsWith("ydt");
    this.compose.elements.to.value = suggestedRecipient;

    const problem = find(".problem");
    find(".remove").addEventListener("click", () => unplug(this));
    find(".clear").addEventListener("click", () => attempt(problem, () => this.erase()));
    this.line.addEventListener("change", () => attempt(problem, () => this.setLine()));
    this.root.addEventListener("submit", (event) => event.preventDefault());
    this.compose.addEventListener("submit", () => this.send());
    this.service.addEventListener("submit", () => attempt(problem, () => this.dial()));
    this.compose.elements.text.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      this.compose.requestSubmit();
    });
    this.showLine(status);
  }

  showLine(status) {
    const { refuses_reports, keys, greeting, hang_up_after } = status;
    this.otherSettings = { refuses_reports, keys, greeting, hang_up_after };
    this.lamp.classList.toggle("off", status.state !== "idle");
    this.lamp.classList.toggle("in-call", status.in_call);
    if (this.line.contains(document.activeElement)) return;
    this.line.elements.state.value = status.state;
    this.line.elements.snr_db.value = status.snr_db ?? "";
  }

  append(...bubbles) {
    this.screen.append(...bubbles);
    while (this.screen.childElementCount > BUBBLES_MAX) this.screen.firstElementChild.remove();
    this.screen.scrollTop = this.screen.scrollHeight;
  }

  // A slow telephone holds up no other, and a fault in one is shown on it.
  async refresh() {
    if (this.refreshing) return;
    this.refreshing = true;
    await attempt(this.root.querySelector(".stale"), () => this.fetchNews());
    this.refreshing = false;
  }

  async fetchNews() {
    const status = await api("POST", `${this.path}/watch`);
    this.showLine(status);
    if (status.last_id < this.lastId) this.lastId = 0; // the exchange has restarted
    if (status.last_id > this.lastId) {
      const after = Math.max(this.lastId, status.last_id - BUBBLES_MAX);
      const { items } = await api("GET", `${this.path}/inbox?after=${after}`);
      this.lastId = items.at(-1)?.id ?? status.last_id;
      this.append(...items.map(itemBubble));
    }
    await this.callView.show(status.last_call);
  }

  async send() {
    const { to, text, report } = this.compose.elements;
    const request = { to: to.value, text: text.value, report: report.checked };
    const sent = bubble("sent", request.text, [`to ${request.to}`, this.mobile ? "sending…" : "calling…"]);
    this.append(sent);
    text.value = "";

    const answer = await api("POST", `${this.path}/send`, request).catch((error) => ({
      fcs: null,
      reason: error.message,
    }));
    sent.lastElementChild.textContent = `to ${request.to} · ${verdictOf(answer)}`;
    sent.classList.toggle("failed", !answer.accepted);
    if (!answer.accepted && !text.value) text.value = request.text;
    this.screen.scrollTop = this.screen.scrollHeight;
  }

  async dial() {
    const { service, answers } = this.service.elements;
    const request = { service: service.valueAsNumber, answers: readAnswers(answers.value) };
    const { dialogue, reason } = await api("POST", `${this.path}/dial`, request);
    this.append(...dialogue.flatMap(screenBubbles));
    if (reason) this.append(bubble("report", `Hung up: ${reason}`, []));
  }

  async setLine() {
    const { state, snr_db: snr } = this.line.elements;
    const setting = {
      state: state.value,
      snr_db: snr.value === "" ? null : snr.valueAsNumber,
      ...this.otherSettings,
    };
    this.showLine(await api("PUT", this.path, setting));
  }

  async erase() {
    await api("DELETE", `${this.path}/inbox`);
    this.screen.replaceChildren();
  }
}
