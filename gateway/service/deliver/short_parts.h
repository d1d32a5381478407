/* short_parts.h - cuts texts into short parts for a Protocol 1 line that keeps damaging long
 * frames. A lost packet then costs one part, and the parts that got through stay delivered. */
#pragma once
#include "gateway/model/attempt.h"
#include "gateway/model/subscriber.h"
#include "gateway/service/service.h"

/* What message->form holds once the text is cut, before the number of parts. */
#define SHORT_PARTS_FORM "/short"

enum { SHORT_PARTS_REPEATS_MIN = 2 }; /* of one frame; a single one may be due to a click */

/* Remembers the line as lossy if this attempt shows that it is. */
void short_parts_note(struct service *service, const struct message *message,
                      const struct attempt *attempt);
/* Cuts the message's body if the line needs that, and says whether it did. */
bool short_parts_cut(const struct config *config, const struct subscriber *line, int64_t now_ms,
                     struct message *message);
