import { logIn } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { control, form } from "../lib/form.js";

export function login(enter) {
  const reason = sessionStorage.getItem("reason");
  const token = control({
    name: "token",
    kind: "password",
    label: "Admin token or API key",
    hint: "The operator's `admin_token` is in `credentials.json`, in the folder given to `smcgw up --dir`. It is kept only until this tab closes.",
    required: true,
    autofocus: true,
  });
  return h("section.card.login", {},
    h("img", { src: "icon.svg", alt: "", width: 44, height: 44 }),
    h("h1", { tabindex: -1 }, "Log in"),
    h("p.soft", {}, reason ?? "smcgw, the SMS centre for fixed lines"),
    form(token.root, h("button.primary", {}, "Log in"), async () => {
      await logIn(token.read() ?? "");
      sessionStorage.removeItem("reason");
      enter();
    }));
}
