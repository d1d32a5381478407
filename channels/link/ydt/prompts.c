#include "channels/link/ydt/prompts.h"

#include "channels/link/plain.h"
#include "channels/link/ydt/texts.h"

enum { PROMPT_MAX = 250 };
enum { RETURN_PLAIN = 1, RETURN_LAST = 4 };                              /* table 36 */
enum { INPUT_MIN = 0x0f, INPUT_HIDDEN = 0x10, INPUT_CHARACTERS = 0x20 }; /* table 37 */
enum { OUTPUT_SHOW = 3 };                                                /* table 38 */

static bool has_options(enum link_prompt_kind kind)
{
    return kind == LINK_PROMPT_MENU || kind == LINK_PROMPT_CHOICES;
}

static enum smc_err write_options(const struct link_prompt *prompt, const char *charset,
                                  struct writer *out, struct fault *fault)
{
    if (prompt->option_count == 0 || prompt->option_count > LINK_OPTIONS_MAX)
        return fault_set(fault, SMC_ERR_INVALID, "options", "a menu has 1 to %d options",
                         LINK_OPTIONS_MAX);
    writer_bytes(out, (uint8_t[]){ YDT_SEPARATOR, (uint8_t)prompt->option_count, YDT_SEPARATOR },
                 3);
    enum smc_err err = SMC_OK;
    for (size_t i = 0; i < prompt->option_count && err == SMC_OK; i++) {
        err = charset_encode(charset, prompt->options[i], out, fault);
        writer_u8(out, YDT_SEPARATOR);
    }
    return err;
}

static enum smc_err write_input(const struct link_prompt *prompt, struct writer *out,
                                struct fault *fault)
{
    bool exact = prompt->min_len == prompt->max_len;
    if (!prompt->max_len || prompt->min_len > prompt->max_len ||
        (!exact && prompt->min_len >= INPUT_MIN))
        return fault_set(fault, SMC_ERR_INVALID, NULL,
                         "an input needs a greatest length, and a least length that is equal to "
                         "it, or below both it and 15");
    int flags = (exact ? INPUT_MIN : prompt->min_len) | (prompt->hidden ? INPUT_HIDDEN : 0) |
                (prompt->digits_only ? 0 : INPUT_CHARACTERS);
    writer_bytes(out, (uint8_t[]){ YDT_SEPARATOR, prompt->max_len, (uint8_t)flags }, 3);
    return SMC_OK;
}

enum smc_err ydt_write_prompt(const struct link_prompt *prompt, const char *charset,
                              struct ydt_packet *command, struct fault *fault)
{
    bool notice = prompt->kind == LINK_PROMPT_NOTICE;
    uint8_t bytes[2 + PROMPT_MAX];
    struct writer out = WRITER_OVER(bytes, sizeof bytes);
    writer_u8(&out, notice ? OUTPUT_SHOW : (uint8_t)prompt->kind);
    writer_u8(&out, notice ? (uint8_t)prompt->notice : RETURN_PLAIN);
    enum smc_err err = charset_encode(charset, prompt->text ? prompt->text : "", &out, fault);
    if (err == SMC_OK && has_options(prompt->kind))
        err = write_options(prompt, charset, &out, fault);
    if (err == SMC_OK && prompt->kind == LINK_PROMPT_INPUT)
        err = write_input(prompt, &out, fault);
    if (err != SMC_OK)
        return err;
    if (out.overflowed)
        return fault_set(fault, SMC_ERR_TOO_LONG, "text", "the prompt takes more than %d bytes",
                         PROMPT_MAX);
    *command = ydt_command(notice ? YDT_OUTPUT : YDT_MOD, bytes, out.len);
    return SMC_OK;
}

/* Adds the text up to the next separator, or up to the end, and a NUL. */
static bool read_string(struct reader *from, struct writer *strings)
{
    struct reader field;
    if (!ydt_take_field(from, YDT_SEPARATOR, &field))
        reader_take(from, from->left, &field);
    if (memchr(field.next, 0, field.left) ||
        charset_decode(YDT_READ_CHARSET, field, strings, NULL) != SMC_OK)
        return false;
    writer_u8(strings, 0);
    return true;
}

static bool read_options(struct reader *from, struct ydt_prompt *out)
{
    uint8_t count, separator;
    if (!reader_u8(from, &count) || count > LINK_OPTIONS_MAX || !reader_u8(from, &separator) ||
        separator != YDT_SEPARATOR)
        return false;
    for (; out->prompt.option_count < count; out->prompt.option_count++)
        if (!from->left || !read_string(from, &out->strings))
            return false;
    return true;
}

static bool read_input(struct reader *from, struct link_prompt *out)
{
    uint8_t flags;
    if (!reader_u8(from, &out->max_len) || !reader_u8(from, &flags))
        return false;
    out->min_len = (flags & INPUT_MIN) == INPUT_MIN ? out->max_len : flags & INPUT_MIN;
    out->hidden = flags & INPUT_HIDDEN;
    out->digits_only = !(flags & INPUT_CHARACTERS);
    return true;
}

static enum ydt_code read_kind(uint8_t type, const uint8_t head[2], struct link_prompt *out,
                               struct fault *fault)
{
    if (type == YDT_OUTPUT) {
        if (head[0] != OUTPUT_SHOW)
            return ydt_refuse(fault, YDT_UNKNOWN_SUBCMD, "its output command is reserved");
        if (head[1] > LINK_NOTICE_PASSING)
            return ydt_refuse(fault, YDT_UNKNOWN_STATUS, "its status code is reserved");
        out->notice = head[1];
        return YDT_SUCCESS;
    }
    if (head[0] < LINK_PROMPT_MENU || head[0] > LINK_PROMPT_INPUT)
        return ydt_refuse(fault, YDT_UNKNOWN_ENQUIRETYPE, "its kind of question is reserved");
    if (head[1] > RETURN_PLAIN && head[1] <= RETURN_LAST)
        return ydt_refuse(fault, YDT_UNKNOWN_ENCRYPTION, "it asks for an encrypted reply");
    out->kind = head[0];
    return YDT_SUCCESS;
}

enum ydt_code ydt_read_prompt(const struct ydt_packet *command, struct ydt_prompt *out,
                              struct fault *fault)
{
    *out = (struct ydt_prompt){ .prompt.options = out->options };
    struct link_prompt *prompt = &out->prompt;
    struct reader from;
    uint8_t head[2];
    if (!ydt_parameters(command, &from) || !reader_bytes(&from, head, sizeof head))
        return ydt_refuse(fault, YDT_OTHER_ERROR, "its length is wrong");
    enum ydt_code code = read_kind(command->bytes[0], head, prompt, fault);
    if (code != YDT_SUCCESS)
        return code;
    if (!read_string(&from, &out->strings) ||
        (has_options(prompt->kind) && !read_options(&from, out)) ||
        (prompt->kind == LINK_PROMPT_INPUT && !read_input(&from, prompt)))
        return ydt_refuse(fault, YDT_OTHER_ERROR, "its text or its options are malformed");
    const char *string = prompt->text = writer_string(&out->strings);
    for (size_t i = 0; i < prompt->option_count; i++)
        out->options[i] = string += strlen(string) + 1;
    return YDT_SUCCESS;
}

void ydt_prompt_free(struct ydt_prompt *prompt)
{
    writer_free(&prompt->strings);
}

struct ydt_packet ydt_write_reply(enum link_prompt_kind kind, const struct link_reply *reply,
                                  const char *charset)
{
    struct ydt_packet response = { .len = 0 };
    struct writer out = YDT_WRITER(&response);
    bool ok = !reply->problem && reply->chosen_count <= LINK_OPTIONS_MAX;
    writer_u8(&out, YDT_SUCCESS);
    if (ok && kind == LINK_PROMPT_MENU) {
        writer_u8(&out, reply->chosen[0]);
    } else if (ok && kind == LINK_PROMPT_CHOICES) {
        writer_u8(&out, (uint8_t)reply->chosen_count);
        writer_bytes(&out, reply->chosen, reply->chosen_count);
    } else if (ok && kind == LINK_PROMPT_INPUT) {
        writer_u8(&out, 0);
        ok = charset_encode(charset, reply->text ? reply->text : "", &out, NULL) == SMC_OK;
        response.bytes[1] = (uint8_t)(out.len - 2);
    } else {
        writer_u8(&out, kind == LINK_PROMPT_CONFIRM && !reply->confirmed);
    }
    response.len = out.len;
    return ok && !out.overflowed ? response : (struct ydt_packet){ { YDT_OTHER_ERROR }, 1 };
}

static const char *read_chosen(struct reader chosen, size_t option_count, struct link_reply *out)
{
    if (chosen.left > option_count)
        return "the reply has more choices than were offered";
    for (uint8_t choice; reader_u8(&chosen, &choice);) {
        if (choice == 0 || choice > option_count)
            return "the reply chooses an option that was not offered";
        out->chosen[out->chosen_count++] = choice;
    }
    return NULL;
}

struct link_reply ydt_read_reply(enum link_prompt_kind kind, size_t option_count,
                                 const struct ydt_packet *response, struct writer *storage)
{
    struct link_reply reply = { .problem = NULL };
    struct reader from = ydt_reader(response), value;
    uint8_t code = YDT_SUCCESS;
    if (reader_u8(&from, &code) && code != YDT_SUCCESS)
        return (struct link_reply){ .problem = ydt_code_text(code) };
    if (kind == LINK_PROMPT_NOTICE)
        return reply;

    bool counted = kind == LINK_PROMPT_CHOICES || kind == LINK_PROMPT_INPUT;
    if (!(counted ? reader_lv(&from, &value) : reader_take(&from, 1, &value)) ||
        reader_unpadded(from).left)
        reply.problem = "the reply has the wrong length";
    else if (has_options(kind))
        reply.problem = read_chosen(value, option_count, &reply);
    else if (kind == LINK_PROMPT_CONFIRM && value.next[0] > 1)
        reply.problem = "the reply is neither yes nor no";
    else if (kind == LINK_PROMPT_CONFIRM)
        reply.confirmed = value.next[0] == 0;
    else if (!memchr(value.next, 0, value.left) &&
             charset_decode(YDT_READ_CHARSET, value, storage, NULL) == SMC_OK)
        reply.text = writer_string(storage);
    else
        reply.problem = "the reply is not GB 18030 text";
    return reply;
}
