/* menu_session.h - leads a caller through the list of on-demand services, and through one of them.
 * The database is asked on the runner, and a wait for it ends after centre.store_within. */
#pragma once
#include "channels/worker/call/session.h"
#include "channels/worker/call/submit.h"

struct menu_session;

/* From the link's `requested`. The visit gives the session's link all its prompts. */
struct menu_session *menu_session_start(struct session *session, const struct caller *caller,
                                        uint32_t code);
/* From the link's `replied`. */
void menu_session_reply(struct menu_session *visit, const struct link_reply *reply);
/* The call is over. Answers that are being stored may still be. */
void menu_session_end(struct menu_session *visit);
