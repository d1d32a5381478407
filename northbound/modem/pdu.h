/* pdu.h - the PDUs that pass through a modem. Pure. */
#pragma once
#include "gateway/sms/cause.h"
#include "gateway/sms/tpdu.h"

/* A DELIVER or a STATUS-REPORT from the line that follows a header. tpdu_len is what the header
 * announced, or negative. After a fault, *out has whatever came before it, such as the sender. */
enum smc_err modem_pdu_decode(const char *hex, int tpdu_len, struct tpdu *out, struct fault *fault);

/* How a TP-ST ends a message; CAUSE_NONE while the network is still trying. */
enum cause modem_pdu_report_cause(uint8_t status);

/* The SUBMIT of one part, to a number in the form that we store. */
enum smc_err modem_pdu_encode(const char *recipient, uint8_t pid, const struct user_data *part,
                              int64_t valid_for_s, bool wants_report, struct writer *out,
                              struct fault *fault);
