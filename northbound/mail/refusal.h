/* refusal.h - what a relay's 4xx or 5xx reply says. Its words are not kept, since they may repeat
 * the address. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

struct refusal {     /* zeroed at first */
    char status[12]; /* the enhanced status code, such as 5.1.1, or "" */
    bool blames_us;  /* it speaks of the sender, or of relaying */
    bool continues;  /* another line of it is to come */
};

/* Takes each line of the relay's, and keeps the last refusal. */
void refusal_read_line(struct refusal *refusal, const char *line, size_t len);
/* `command` begins with the name of the one that was refused, if that is known. */
bool refusal_means_no_mailbox(const struct refusal *refusal, long reply, const char *command);
