// Values in words. Times are in the browser's zone.
import { h } from "./dom.js";

const CLOCK = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
const ACRONYMS = /\b(id|url|tls|smpp|sms|gsm|ia5|dcs|pid|udl|toa|mr|scts|fcs)\b/g;

export const ENCODINGS = { gsm7: "GSM 7-bit", ucs2: "UCS-2", "8bit": "8-bit" };
export const PROTOCOLS = { p1: "Protocol 1", p2: "Protocol 2", "ydt-fsk": "YD/T, FSK", "ydt-dtmf": "YD/T, DTMF" };

export const count = (number) => number.toLocaleString("en");
export const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
export const sum = (rows, key) => rows.reduce((total, row) => total + row[key], 0);
export const octet = (value) => `0x${value.toString(16).padStart(2, "0").toUpperCase()}`;
export const clock = (moment) => new Date(moment).toLocaleTimeString("en-GB", CLOCK);
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

// "callback_url" becomes "Callback URL".
export const words = (name) => sentence(name.replaceAll("_", " ").replace(ACRONYMS, (word) => word.toUpperCase()));

export function duration(seconds) {
  if (seconds < 60) return `${Math.round(seconds * 10) / 10} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min`;
  if (seconds < 172800) return `${Math.floor(seconds / 3600)} h ${Math.floor((seconds % 3600) / 60)} min`;
  return `${Math.floor(seconds / 86400)} days`;
}

export function time(stamp) {
  if (!stamp) return null;
  const moment = new Date(stamp);
  const now = new Date();
  const day = moment.toDateString() === now.toDateString() ? {} : { day: "numeric", month: "short" };
  const year = moment.getFullYear() === now.getFullYear() ? {} : { year: "numeric" };
  const text = moment.toLocaleString("en-GB", { ...year, ...day, ...CLOCK, second: "2-digit" });
  return h("time", { datetime: stamp, title: stamp }, text);
}

// The API's descriptions mark code with backquotes.
export const prose = (text = "") => text.split("`").map((piece, index) => (index % 2 ? h("code", {}, piece) : piece));
