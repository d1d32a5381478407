// The page: which telephones are on it (kept in the address's fragment), and their refreshing.
import { api, attempt, spaced } from "./common.js";
import { Phone } from "./phone.js";

const FIRST_PHONES = ["0199000001", "0199000002", "0199004900"];
const FIRST_MOBILE = "0536490001";
const PHONES_MAX = 12;
const REFRESH_MS = 700;

const phones = [];
const addForm = document.querySelector("#add");
const addProblem = addForm.querySelector(".problem");
const statusLine = document.querySelector("#status");
const { modem } = await api("GET", "/stats").catch(() => ({}));

function remember() {
  history.replaceState(null, "", `#${phones.map((phone) => phone.number).join(",")}`);
}

function unplug(phone) {
  phones.splice(phones.indexOf(phone), 1);
  phone.root.remove();
  addForm.elements.number.focus();
  remember();
}

async function plugIn(number) {
  if (phones.length === PHONES_MAX) throw new Error(`The page holds ${PHONES_MAX} telephones. Unplug one first.`);
  const status = await api("POST", `/phones/${encodeURIComponent(number)}/watch`);
  const present = phones.find((phone) => phone.number === status.number);
  if (present) return present;

  const recipient = status.kind === "mobile" ? modem : phones[0]?.number ?? FIRST_PHONES[1];
  const phone = new Phone(status, spaced(recipient), unplug);
  phones.push(phone);
  document.querySelector("#phones").append(phone.root);
  return phone;
}

function showStatus(up, text) {
  statusLine.classList.toggle("down", !up);
  if (statusLine.textContent !== text) statusLine.textContent = text;
}

async function refresh() {
  try {
    const stats = await api("GET", "/stats");
    showStatus(stats.up, stats.up ? `${stats.channels} lines to the centre` : "The centre is not connected");
    for (const phone of phones) phone.refresh();
  } catch {
    showStatus(false, "The exchange does not answer");
  }
}

async function keepRefreshing() {
  if (!document.hidden) await refresh();
  setTimeout(keepRefreshing, REFRESH_MS);
}

addForm.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(addProblem, async () => {
    const phone = await plugIn(addForm.elements.number.value);
    remember();
    addForm.reset();
    phone.screen.focus();
  });
});

const wanted = location.hash.slice(1).split(",").filter(Boolean);
const usual = modem ? [...FIRST_PHONES, FIRST_MOBILE] : FIRST_PHONES;
for (const number of wanted.length ? wanted : usual) await attempt(addProblem, () => plugIn(number));
keepRefreshing();
