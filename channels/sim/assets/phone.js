// One telephone: its screen, its keys and the state of its line.
import { CallView } from "./call.js";
import { api, attempt, element, spaced } from "./common.js";
import { askAt, pressKey } from "./service.js";

const BUBBLES_MAX = 200;
const DOUBLE_CLICK_MS = 500;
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

const TAKES_NO_TEXT = ["memory-full", "refuses", "no-modem"];
const codes = await api("GET", "/codes");

// Such as "0x62, no answer. Check that…".
function explain(kind, code) {
  const [meaning, remedy] = codes[kind][code];
  return `0x${code.toString(16).padStart(2, "0").toUpperCase()}, ${meaning}${remedy ? `. ${remedy}` : ""}`;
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
    return bubble("report", item.text || verdict, [spaced(item.recipient), time, `report ${explain("status", item.code)}`]);
  }
  const origin = item.subscription ? [item.subscription.title, item.subscription.provider] : [spaced(item.from)];
  const parts = item.parts > 1 && `${item.parts} parts`;
  const notes = [...origin, item.urgent && "urgent", item.box > 0 && `box ${item.box}`, parts, time];
  return bubble("message", item.text ?? `Data: ${item.data}`, notes);
}

function screenBubble(screen) {
  const options = (screen.options ?? []).map((option, index) => `${index + 1}. ${option}`);
  return bubble("message", [screen.text, ...options].join("\n"), [screen.kind]);
}

function answerBubble(screen, answer) {
  if (screen.kind === "confirm") return bubble("sent", answer ? "Yes" : "No", []);
  return bubble("sent", screen.hidden ? "•".repeat(answer.length) : String(answer), []);
}

function verdictOf(answer) {
  if (answer.accepted) return "accepted";
  if (answer.fcs === null) return answer.reason;
  return [`refused with ${explain("fcs", answer.fcs)}`, answer.text].filter(Boolean).join(" · ");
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
    this.pad = find(".keys");
    this.line = find(".line");
    this.callView = new CallView(find(".call"));

    this.root.setAttribute("aria-label", `Telephone ${spaced(status.number)}`);
    find("h2").textContent = spaced(status.number);
    find(".kind").textContent = KINDS[status.kind] ?? status.kind;
    this.compose.hidden = !status.can_send;
    this.mobile = status.kind === "mobile";
    this.compose.elements.report.parentElement.hidden = this.mobile;
    this.line.elements.snr_db.parentElement.hidden = this.mobile;
    this.line.elements.speech.parentElement.hidden = this.mobile || status.kind === "fax";
    this.service.hidden = !status.kind.startsWith("ydt");
    this.compose.elements.to.value = suggestedRecipient;

    const problem = find(".problem");
    find(".remove").addEventListener("click", () => unplug(this));
    find(".clear").addEventListener("click", () => attempt(problem, () => this.erase()));
    this.line.addEventListener("change", () => attempt(problem, () => this.setLine()));
    this.root.addEventListener("submit", (event) => event.preventDefault());
    this.pad.addEventListener("keydown", pressKey);
    for (const type of ["mousedown", "click"]) this.root.addEventListener(type, (event) => this.ignoreSecondClick(event), true);
    this.compose.addEventListener("submit", () => this.send());
    this.service.addEventListener("submit", () => attempt(problem, () => this.dial()));
    this.compose.elements.text.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      this.compose.requestSubmit();
    });
    this.showLine(status);
  }

  // A question can come between the halves of a double click. The second would answer it, or take
  // the focus from its keys.
  ignoreSecondClick(event) {
    if (event.detail < 2 || !this.pad.hasChildNodes() || event.target === document.activeElement.closest("input, textarea")) return;
    event.preventDefault();
    event.stopPropagation();
  }

  showLine(status) {
    const { refuses_reports, keys, greeting, hang_up_after } = status;
    this.otherSettings = { refuses_reports, keys, greeting, hang_up_after };
    this.lamp.classList.toggle("off", status.state !== "idle");
    this.lamp.classList.toggle("in-call", status.in_call);
    const note = this.line.querySelector(".fallback");
    const outcome = status.ignores_speech ? "Nobody picks up when it calls to read it aloud, so the text fails." : "It then calls to read the text aloud, unless you untick the box below.";
    note.hidden = this.mobile || !status.can_send || !TAKES_NO_TEXT.includes(status.state);
    const text = `This telephone takes no text, and the centre uses up its retries. ${outcome}`;
    if (note.textContent !== text) note.textContent = text;
    if (this.line.contains(document.activeElement)) return;
    this.line.elements.speech.checked = !status.ignores_speech;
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
    if (status.life !== this.life) { // the exchange has restarted
      this.life = status.life;
      this.lastId = 0;
      this.callView.forget();
    }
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

  // One call at a time, however often Dial is pressed.
  async dial() {
    const button = this.service.querySelector("button");
    if (button.hasAttribute("aria-disabled")) return;
    button.setAttribute("aria-disabled", "true");
    try {
      await this.walk(await api("POST", `${this.path}/dial`, { service: this.service.elements.service.valueAsNumber, live: true }));
    } finally {
      setTimeout(() => button.removeAttribute("aria-disabled"), DOUBLE_CLICK_MS);
      if (document.activeElement === document.body) button.focus();
    }
  }

  async walk({ dialogue, reason, waiting }, shown = 0) {
    this.append(...dialogue.slice(shown).map(screenBubble));
    if (!waiting) return this.append(bubble("report", reason ? `Hung up: ${reason}` : "The call has ended.", []));
    const answer = await askAt(this.pad, dialogue.at(-1));
    const answers = answer === undefined ? [] : [answer];
    this.append(...answers.map((each) => answerBubble(dialogue.at(-1), each)));
    const next = await api("POST", `${this.path}/answer`, { answers });
    return this.walk(answers.length ? next : { ...next, reason: null }, dialogue.length);
  }

  async setLine() {
    const { state, speech, snr_db: snr } = this.line.elements;
    const setting = {
      state: state.value,
      snr_db: snr.value === "" ? null : snr.valueAsNumber,
      ignores_speech: !speech.checked,
      ...this.otherSettings,
    };
    this.showLine(await api("PUT", this.path, setting));
  }

  async erase() {
    await api("DELETE", `${this.path}/inbox`);
    this.screen.replaceChildren();
  }
}
