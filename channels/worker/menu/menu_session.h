/* menu_session.h - leads a caller through the list of on-demand services, and through one of them.
 * The database is asked on the runner, and a wait for it ends after centre.store_within. */
#pragma once
#include "channels/worker/call/session.h"
#include "channels/worker/call/submit.h"

struct guide;

/* From the link's `requested`. The guide gives the session's link all its prompts. */
struct guide *guide_start(struct session *session, const struct caller *caller, uint32_t code);
/* From the link's `replied`. */
void guide_reply(struct guide *guide, const struct link_reply *reply);
/* The call is over. Answers that are being stored may still be. */
void guide_end(struct guide *guide);
