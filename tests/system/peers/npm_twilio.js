// Twilio's own client, pointed at the centre. Each line of input is [verb, ...arguments] in JSON,
// and gets one line of output.
const readline = require("node:readline");
const twilio = require("twilio");

const [baseUrl, sid, token] = process.argv.slice(2);
const client = twilio(sid, token);
client.api.baseUrl = baseUrl;

const withDates = (options) => Object.fromEntries(Object.entries(options).map(
  ([name, value]) => [name, /^(dateSent|sendAt)/.test(name) ? new Date(value) : value]));
const VERBS = {
  create: (options) => client.messages.create(withDates(options)),
  fetch: (id) => client.messages(id).fetch(),
  list: (options) => client.messages.list(withDates(options)),
  cancel: (id) => client.messages(id).update({ status: "canceled" }),
  validate: (signature, url, fields) => twilio.validateRequest(token, signature, url, fields),
  twiml: (...texts) => texts.reduce((reply, text) => (reply.message(text), reply), new twilio.twiml.MessagingResponse()).toString(),
};

(async () => {
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const [verb, ...rest] = JSON.parse(line);
    const result = await (async () => VERBS[verb](...rest))().catch(({ status, code, message }) => ({ status, code, message }));
    console.log(JSON.stringify(result));
  }
})();
