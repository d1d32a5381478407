// The frame around the views: who is logged in, the menu, and which view the address names.
import { logOut, may, resume, session } from "./lib/api.js";
import { h } from "./lib/dom.js";
import { empty, failure, heading } from "./lib/widgets.js";
import { audit } from "./views/audit.js";
import { batch, batches } from "./views/batches.js";
import { billing } from "./views/billing.js";
import { adminKeys, keys } from "./views/keys.js";
import { lines } from "./views/lines.js";
import { login } from "./views/login.js";
import { menus } from "./views/menus.js";
import { message } from "./views/message.js";
import { messages } from "./views/messages.js";
import { mobiles } from "./views/mobiles.js";
import { optOuts } from "./views/opt_outs.js";
import { overview } from "./views/overview.js";
import { queue } from "./views/queue.js";
import { reference } from "./views/reference.js";
import { routes } from "./views/routes.js";
import { send } from "./views/send.js";
import { smpp } from "./views/smpp.js";
import { subscriber } from "./views/subscriber.js";
import { subscribers } from "./views/subscribers.js";
import { tenants } from "./views/tenants.js";
import { usage } from "./views/usage.js";
import { webhooks } from "./views/webhooks.js";

// A view takes {id, query, signal} and gives its nodes. `detail` serves #/PATH/ID.
const MENU = {
  Traffic: [
    { path: "overview", title: "Overview", needs: "read", view: overview },
    { path: "messages", title: "Messages", needs: "read", view: messages, detail: message },
    { path: "queue", title: "Queue", needs: "admin", view: queue },
    { path: "send", title: "Send", needs: "send", view: send },
    { path: "batches", title: "Batches", needs: "read", view: batches, detail: batch },
    { path: "usage", title: "Usage", needs: "manage", view: usage },
    { path: "billing", title: "Billing", needs: "manage", view: billing },
    { path: "opt-outs", title: "Opt-outs", needs: "manage", view: optOuts },
    { path: "menus", title: "Menus", needs: "manage", view: menus },
  ],
  Network: [
    { path: "lines", title: "Lines", needs: "admin", view: lines },
    { path: "subscribers", title: "Subscribers", needs: "admin", view: subscribers, detail: subscriber },
    { path: "routes", title: "Routes", needs: "admin", view: routes },
    { path: "mobiles", title: "Mobiles", needs: "admin", view: mobiles },
    { path: "smpp", title: "SMPP", needs: "admin", view: smpp },
  ],
  Access: [
    { path: "tenants", title: "Tenants", needs: "admin", view: tenants },
    { path: "keys", title: "Keys", needs: "manage", view: keys },
    { path: "webhooks", title: "Webhooks", needs: "manage", view: webhooks },
    { path: "admins", title: "Admin keys", needs: "admin", view: adminKeys },
    { path: "audit", title: "Audit log", needs: "admin", view: audit },
  ],
  Help: [{ path: "api", title: "API reference", view: reference }],
};

const find = (selector) => document.querySelector(selector);
const allowed = (pages) => pages.filter((page) => !page.needs || may(page.needs) || (session.me.admin && page.needs === "manage"));
let leaving = new AbortController();

function drawMenu(current) {
  const link = (page) => h("a", { href: `#/${page.path}`, "aria-current": page === current && "page" }, page.title);
  const groups = Object.entries(MENU).filter(([, pages]) => allowed(pages).length);
  find("nav").replaceChildren(...groups.map(([name, pages]) => h("div", {}, h("p", {}, name), allowed(pages).map(link))));
  find("#who").textContent = session.me.admin ? `Operator${may("manage") ? "" : ", who cannot change settings"}` : `Tenant ${session.me.tenant.name}`;
  find("#menu").setAttribute("aria-expanded", "false");
}

function noSuchPage() {
  return [heading("No such page"), empty("There is nothing here for this key.", "Choose a page from the menu.")];
}

async function drawView(signal) {
  const [, path, id, search] = location.hash.match(/^#?\/?([^/?]*)\/?([^?]*)\??(.*)$/);
  const pages = allowed(Object.values(MENU).flat());
  const page = path ? pages.find((each) => each.path === path) : pages[0];
  drawMenu(page);
  const view = (id ? page?.detail : page?.view) ?? noSuchPage;
  return view({ id: decodeURIComponent(id), query: Object.fromEntries(new URLSearchParams(search)), signal });
}

async function show() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  for (const dialog of document.querySelectorAll("dialog")) dialog.remove();
  const main = find("main");
  main.setAttribute("aria-busy", "true");
  let nodes;
  try {
    nodes = (await resume()) ? await drawView(signal) : login(show);
  } catch (error) {
    nodes = [heading("This page did not load"), failure(error, show)];
  }
  if (signal.aborted) return;

  const focusedName = document.activeElement.closest(".filters") && document.activeElement.name;
  find("#side").hidden = !session.me;
  main.replaceChildren(h("div", {}, nodes));
  main.removeAttribute("aria-busy");
  document.title = `${find("h1").textContent} · smcgw`;
  scrollTo(0, 0);
  // A filter that was just changed keeps the focus.
  const same = focusedName && main.querySelector(`.filters [name="${CSS.escape(focusedName)}"]`);
  (same || main.querySelector("[autofocus]") || find("h1")).focus({ preventScroll: !same });
}

function setTheme(theme) {
  document.documentElement.dataset.theme = theme;
  find("#theme").textContent = theme === "dark" ? "Light theme" : "Dark theme";
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const followTheme = () => setTheme(localStorage.getItem("theme") ?? (prefersDark.matches ? "dark" : "light"));
prefersDark.addEventListener("change", followTheme);
find("#theme").addEventListener("click", () => {
  localStorage.setItem("theme", document.documentElement.dataset.theme === "dark" ? "light" : "dark");
  followTheme();
});
find("#menu").addEventListener("click", ({ target }) => {
  target.setAttribute("aria-expanded", target.getAttribute("aria-expanded") === "false");
});
find("#side").addEventListener("keydown", ({ key }) => {
  if (key !== "Escape" || find("#menu").getAttribute("aria-expanded") === "false") return;
  find("#menu").setAttribute("aria-expanded", "false");
  find("#menu").focus();
});
find("#skip").addEventListener("click", () => find("h1").focus());
find("#leave").addEventListener("click", () => logOut());
addEventListener("hashchange", show);
followTheme();
show();
