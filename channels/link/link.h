/* link.h - what is said on one answered call, whatever the protocol and whichever end we are.
 *
 * A link takes samples and gives samples. It has no I/O or clock: its timers count samples. Its
 * host (the worker, or a virtual telephone) supplies and takes whole messages, and the link cuts
 * them into its protocol's units. Arguments are borrowed for the length of the call to or from
 * the link unless said otherwise. Callbacks run inside link_step or link_hang_up and must not call
 * back in, except that one which awaits link_answer, link_prompt or link_reply may call it. */
#pragma once
#include "channels/link/host.h"

struct link;

/* protocol is a subscriber's `protocol`, "p1", "p2", "ydt-fsk", "ydt-dtmf" and so on. A YD/T
 * centre takes either uplink under both names. NULL when there is no such protocol. */
struct link *link_new(const char *protocol, const struct link_setup *setup);
/* Whether a centre could send the message in this protocol, so that no call is made in vain. It
 * refuses only what the link would report as LINK_UNSUITABLE before sending anything. */
enum smc_err link_check(const char *protocol, const struct config *config,
                        const struct link_message *message, struct fault *fault);
/* What the far end has turned out to speak: the link's protocol, with YD/T's uplink as heard. */
const char *link_protocol(const struct link *link);
void link_free(struct link *link);

/* Call for every block, lost ones too (as silence). It always fills out. Anything but
 * LINK_RUNNING means that the last sample has been given: hang up once it has been played. */
enum link_end link_step(struct link *link, const int16_t *in, int16_t *out, size_t count);
/* All or part of the next block never arrived, and is zeros. That silence does not end a frame. */
void link_mark_lost(struct link *link);
/* Answers the message last given to `received`. */
void link_answer(struct link *link, const struct link_answer *answer);
/* The centre's next prompt, or NULL when there is none. One that cannot be sent is refused with
 * the reason, and the link goes on awaiting another. */
enum smc_err link_prompt(struct link *link, const struct link_prompt *prompt, struct fault *fault);
/* The user's reply to the prompt last given to `prompted`. NULL: the user hangs up. */
void link_reply(struct link *link, const struct link_reply *reply);
/* A DTMF key that the driver learnt of outside the audio. */
void link_key(struct link *link, char key);
/* The far end hung up or the line failed. A message under way gets its `sent` from here. */
void link_hang_up(struct link *link);
