/* prompts.h - YD/T 1248.2's questions (SMS_MOD), notices (SMS_OUTPUT) and the replies to them.
 * The values of prompt.h's enums are those of tables 35 and 40. */
#pragma once
#include "channels/link/ydt/packet.h"

/* A received prompt and what it points to. It must not move. */
struct ydt_prompt {
    struct link_prompt prompt;
    const char *options[LINK_OPTIONS_MAX];
    struct writer strings;
};

enum smc_err ydt_write_prompt(const struct link_prompt *prompt, const char *charset,
                              struct ydt_packet *command, struct fault *fault);
/* Returns the code with which a telephone would refuse it. Free *out whatever the result. */
enum ydt_code ydt_read_prompt(const struct ydt_packet *command, struct ydt_prompt *out,
                              struct fault *fault);
void ydt_prompt_free(struct ydt_prompt *prompt);

/* A reply that cannot be sent becomes an error code. */
struct ydt_packet ydt_write_reply(enum link_prompt_kind kind, const struct link_reply *reply,
                                  const char *charset);
/* An input's text is kept in `storage`. */
struct link_reply ydt_read_reply(enum link_prompt_kind kind, size_t option_count,
                                 const struct ydt_packet *response, struct writer *storage);
