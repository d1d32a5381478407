// An SMPP peer on the npm package "smpp", driven by smpp_peers.py: a request in JSON on each line
// of input, and each PDU that arrives on a line of output. The package codes the text.
// Usage: npm_smpp.js client|server PORT
"use strict";
const readline = require("readline");
const smpp = require("smpp");

const [role, port] = process.argv.slice(2);
const say = (object) => console.log(JSON.stringify(object));
let session;
let nextId = 0xa000;

function onPdu(pdu) {
  const { message } = pdu.message_payload || pdu.short_message || {};
  const heard = { ...pdu, text: message };
  if (!pdu.isResponse()) {
    if (pdu.command === "submit_sm") heard.message_id = (nextId++).toString(16);
    session.send(pdu.response({ message_id: heard.message_id ?? "" }));
  }
  say(heard);
}

function adopt(connected) {
  session = connected;
  session.on("pdu", onPdu);
  session.on("error", (error) => say({ command: "error", error: error.message }));
}

function send(line) {
  const { command, text, udh, payload, ...fields } = JSON.parse(line);
  if (payload) fields.message_payload = payload;
  if (text) fields.short_message = udh ? { udh: Buffer.from(udh, "hex"), message: text } : text;
  session[command](fields);
}

const ready = () => say({ command: "ready" });
if (role === "server") smpp.createServer(adopt).listen(Number(port), "127.0.0.1", ready);
else adopt(smpp.connect({ host: "127.0.0.1", port: Number(port) }).on("connect", ready));
readline.createInterface({ input: process.stdin }).on("line", send).on("close", process.exit);
