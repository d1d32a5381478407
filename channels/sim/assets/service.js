// The keys with which the user of a YD/T telephone answers a service's prompt.
import { element } from "./common.js";

const HANG_UP = "Hang up";

function key(label, press) {
  const made = Object.assign(element("button", "", label), { type: "button" });
  made.addEventListener("click", press);
  return made;
}

function labelled(className, text, attributes) {
  const input = Object.assign(element("input", ""), attributes);
  return [input, className ? element("label", className, input, text) : element("label", "", text, input)];
}

const PROMPTS = {
  menu: ({ options }, answer) => options.map((_, index) => key(String(index + 1), () => answer(index + 1))),
  confirm: (_, answer) => [key("Yes", () => answer(true)), key("No", () => answer(false))],
  choices({ options }, answer) {
    const boxes = options.map((_, index) => labelled("check", String(index + 1), { type: "checkbox" }));
    return [...boxes.map(([, label]) => label), key("OK", () => answer(boxes.flatMap(([box], index) => (box.checked ? [index + 1] : []))))];
  },
  input({ hidden, digits }, answer) {
    const [input, label] = labelled("", "Answer", { type: hidden ? "password" : "text", inputMode: digits ? "numeric" : "text", autocomplete: "off" });
    input.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && answer(input.value));
    return [label, key("OK", () => answer(input.value))];
  },
};

// Resolves with the answer, or with undefined when the user hangs up.
export function askAt(pad, screen) {
  return new Promise((resolve) => {
    const answer = (value) => {
      pad.replaceChildren();
      resolve(value);
    };
    const hangUp = key(HANG_UP, () => answer());
    hangUp.className = "quiet";
    pad.replaceChildren(...PROMPTS[screen.kind](screen, answer), hangUp);
    pad.querySelector("input, button").focus();
  });
}

// A digit on the keyboard presses the key that bears it, and Escape hangs up.
export function pressKey(event) {
  const label = event.key === "Escape" && !event.isComposing ? HANG_UP : event.key;
  [...event.currentTarget.querySelectorAll("button, label.check")].find((each) => each.textContent === label)?.click();
}
