/* menu_session.h - leads a caller through the list of on-demand services, and through one of them.
 * Queries run on the runner's thread, and are given up after centre.store_within. */
#pragma once
#include "channels/worker/call/session.h"
#include "channels/worker/call/submit.h"

struct menu_session;

/* Call from the link's `requested`. From then on it sends the link's prompts itself. */
struct menu_session *menu_session_start(struct session *session, const struct caller *caller,
                                        uint32_t code);
/* Call from the link's `replied`. */
void menu_session_reply(struct menu_session *visit, const struct link_reply *reply);
/* Call when the call is over. Answers already on their way to the database may still be stored. */
void menu_session_end(struct menu_session *visit);
