/* texts.h - YD/T 1248.2's short messages: SMS_MT down, and the response to SMS_MO up.
 * A reader that cannot use what it is given says why in the fault, and returns the code with which
 * a telephone would say so. */
#pragma once
#include "channels/link/ydt/packet.h"

enum { YDT_TEXT_MAX = 140, YDT_SUBSCRIPTION_TEXT_MAX = 200, YDT_SEPARATOR = 0xff };

/* A received message and what it points to. It must not move. */
struct ydt_text {
    struct link_message message;
    struct link_subscription subscription;
    struct writer provider, service, title;
};

void ydt_text_free(struct ydt_text *text);

/* `text` is one unit of the message's text, already encoded. */
enum smc_err ydt_write_mt(const struct link_message *message, struct reader text,
                          const char *charset, struct ydt_packet *command, struct fault *fault);
/* Free *out whatever the result. */
enum ydt_code ydt_read_mt(struct reader parameters, struct ydt_text *out, struct fault *fault);

struct ydt_packet ydt_mo_command(void);
enum ydt_code ydt_read_mo(struct reader parameters, struct fault *fault);

enum smc_err ydt_write_upload(const struct link_message *message, struct reader text,
                              struct ydt_packet *response, struct fault *fault);
/* `upload` follows the return code. Free *out whatever the result. */
enum smc_err ydt_read_upload(struct reader upload, struct ydt_text *out, struct fault *fault);

/* Takes what comes before the next separator, and the separator. False when there is none. */
bool ydt_take_field(struct reader *from, uint8_t separator, struct reader *field);
/* Describes the fault and returns the code. */
enum ydt_code ydt_refuse(struct fault *fault, enum ydt_code code, const char *reason);
