/* reassembly.h - makes one message of the parts that a telephone or an SMPP peer submits one by
 * one. Each part is stored and acknowledged by itself, and then follows the whole, so that each has
 * its own report. The parts' bytes pass into the whole unchanged. */
#pragma once
#include "gateway/service/accept/submission.h"
#include "gateway/service/service.h"

bool reassembly_is_part(const struct message *message);
/* Whether it is a further part of a message that we have begun to receive. */
bool reassembly_continues(struct service *service, const struct message *message);
/* Stores a message that has begun as a part, and the whole if that completes it. */
void reassembly_add_part(struct service *service, struct message *part,
                         struct whole_messages *made);
/* The rest did not come in time: what there is goes on, with its gaps shown. */
void reassembly_give_up(struct service *service, const struct message *part,
                        struct whole_messages *made);
/* Of the whole message that this is, or is a part of. */
size_t reassembly_total_parts(const struct message *message);
