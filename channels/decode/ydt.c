/* ydt.c - the meaning of YD/T 1248.2's frames and tones. */
#include "channels/decode/call.h"
#include "channels/link/plain.h"
#include "channels/link/ydt/prompts.h"
#include "channels/link/ydt/texts.h"
#include "gateway/base/text.h"

static void explain_mt(struct reader parameters, json_t *out)
{
    struct ydt_text text;
    struct fault fault;
    const struct link_message *message = &text.message;
    if (ydt_read_mt(parameters, &text, &fault) != YDT_SUCCESS) {
        meaning_set(out, "problem", fault.detail);
        ydt_text_free(&text);
        return;
    }
    meaning_set_message(out, message);
    if (message->urgent)
        json_object_set_new(out, "urgent", json_true());
    meaning_set(out, "provider", text.subscription.provider);
    meaning_set(out, "service", text.subscription.service);
    meaning_set(out, "title", text.subscription.title);
    if (message->head.scts.unix_s) {
        struct writer time = { 0 };
        plain_write_time(message->head.scts, PLAIN_TIME_PUNCTUATED, &time);
        meaning_set(out, "sent_at", writer_string(&time));
        writer_free(&time);
    }
    ydt_text_free(&text);
}

static void explain_prompt(const struct ydt_packet *command, json_t *out)
{
    static const char *const kinds[] = { NULL, "menu", "confirm", "choices", "input" };
    struct ydt_prompt read;
    struct fault fault;
    const struct link_prompt *prompt = &read.prompt;
    if (ydt_read_prompt(command, &read, &fault) == YDT_SUCCESS) {
        meaning_set(out, "kind", kinds[prompt->kind]);
        meaning_set(out, prompt->kind == LINK_PROMPT_NOTICE ? "notice" : "question", prompt->text);
        if (prompt->option_count)
            json_object_set_new(out, "options", json_array());
        for (size_t i = 0; i < prompt->option_count; i++)
            json_array_append_new(json_object_get(out, "options"), json_string(prompt->options[i]));
    } else {
        meaning_set(out, "problem", fault.detail);
    }
    ydt_prompt_free(&read);
}

static void explain_command(const struct ydt_packet *command, json_t *out)
{
    struct reader parameters;
    struct fault fault;
    uint8_t type = command->bytes[0];
    if (!ydt_parameters(command, &parameters))
        meaning_set(out, "problem", "the command's length is wrong");
    else if (type == YDT_MT)
        explain_mt(parameters, out);
    else if (type == YDT_MOD || type == YDT_OUTPUT)
        explain_prompt(command, out);
    else if (type == YDT_MO && ydt_read_mo(parameters, &fault) != YDT_SUCCESS)
        meaning_set(out, "problem", fault.detail);
    else if (type == YDT_STATE && parameters.left == 1 && parameters.next[0] == 0)
        meaning_set(out, "meaning", "hang up");
}

/* `sure`: the command is known to have been SMS_MO. */
static void explain_upload(struct reader upload, bool sure, json_t *out)
{
    struct ydt_text text;
    struct fault fault;
    if (ydt_read_upload(upload, &text, &fault) == SMC_OK) {
        json_t *recipients = json_array();
        for (size_t i = 0; i < text.message.party_count; i++) {
            const struct link_party *party = &text.message.parties[i];
            char number[ADDRESS_TEXT_SIZE + 1];
            address_format(&party->address, number);
            json_array_append_new(recipients, party->box < 0
                                                  ? json_string(number)
                                                  : json_sprintf("%s*%d", number, party->box));
        }
        meaning_set_message(out, &text.message);
        json_object_set_new(out, "recipients", recipients);
    } else if (sure) {
        meaning_set(out, "problem", fault.detail);
    }
    ydt_text_free(&text);
}

static void explain_reply(enum link_prompt_kind kind, const struct ydt_packet *response,
                          json_t *out)
{
    struct writer storage = { 0 };
    struct link_reply reply = ydt_read_reply(kind, LINK_OPTIONS_MAX, response, &storage);
    if (reply.problem) {
        meaning_set(out, "problem", reply.problem);
    } else if (kind == LINK_PROMPT_INPUT) {
        meaning_set(out, "reply", reply.text);
    } else if (kind == LINK_PROMPT_CONFIRM) {
        json_object_set_new(out, "reply", json_boolean(reply.confirmed));
    } else {
        json_object_set_new(out, "reply", json_array());
        for (size_t i = 0; i < reply.chosen_count; i++)
            json_array_append_new(json_object_get(out, "reply"), json_integer(reply.chosen[i]));
    }
    writer_free(&storage);
}

static void explain_response(const struct ydt_packet *command, const struct ydt_packet *response,
                             json_t *out)
{
    struct reader rest = ydt_reader(response);
    uint8_t code, type = command->bytes[0], kind = command->bytes[2];
    uint32_t service_code;
    if (!reader_u8(&rest, &code))
        return;
    meaning_set_int(out, "code", code);
    if (code != YDT_SUCCESS || !rest.left)
        meaning_set(out, "meaning",
                    type == YDT_MO && !code ? "no message to send" : ydt_code_text(code));
    else if (type == YDT_QUERY && reader_be32(&rest, &service_code))
        meaning_set_int(out, "service_code", service_code);
    else if (type == YDT_MOD && kind >= LINK_PROMPT_MENU && kind <= LINK_PROMPT_INPUT)
        explain_reply(kind, response, out);
    else if (type == YDT_MO || !command->len)
        explain_upload(rest, type == YDT_MO, out);
}

static void explain_keys(const struct call *call, const char *keys, json_t *out)
{
    bool receipt = text_starts_with(keys, YDT_KEYS_GOOD);
    const char *rest = keys + (receipt ? strlen(YDT_KEYS_GOOD) : 0);
    struct ydt_packet coded = { .len = 0 }, response, command = call->command;
    struct writer bytes = YDT_WRITER(&coded);
    if (ydt_decode_keys(rest, &bytes))
        meaning_set_hex(out, coded.bytes, bytes.len);
    if (!command.len) /* a recording of the telephone alone */
        command.bytes[0] = YDT_MO;

    if (!keys[1] && !command.len)
        meaning_set(out, "meaning",
                    keys[0] == YDT_DTMF_KEY ? "the uplink is DTMF" : "the uplink is FSK");
    else if (text_equal(keys, YDT_KEYS_DAMAGED))
        meaning_set(out, "meaning", "the frame was damaged");
    else if (receipt && !*rest)
        meaning_set(out, "meaning", "the frame arrived");
    else if (ydt_response_from_keys(&command, rest, &response))
        explain_response(&command, &response, out);
    else if (command.len) {
        meaning_set(out, "problem", "the keys are not a whole response");
        json_object_set_new(out, "ok", json_false());
    }
}

void ydt_explain(struct call *call, const struct burst *burst, json_t *out)
{
    if (burst->kind != BURST_FSK) {
        meaning_set(out, "from", burst->kind == BURST_CAS ? "centre" : "phone");
        if (burst->kind == BURST_DTMF) {
            explain_keys(call, (const char *)burst->bytes, out);
            return;
        }
        meaning_set(out, "type", "CAS");
        call->command = (struct ydt_packet){ .len = 0 };
        return;
    }
    uint8_t sequence;
    struct ydt_packet packet;
    meaning_set(out, "type", ydt_frame_name(burst->bytes, burst->len));
    if (burst->verdict != MODEM_FRAME_OK ||
        !ydt_read_frame(burst->bytes, burst->len, &sequence, &packet))
        return;
    meaning_set(out, "from", burst->bytes[0] == YDT_DOWN ? "centre" : "phone");
    meaning_set_int(out, "sequence", sequence);
    if (burst->bytes[0] == YDT_DOWN) {
        call->command = packet;
        explain_command(&packet, out);
    } else {
        explain_response(&call->command, &packet, out);
    }
}
