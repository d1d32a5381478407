/* speech.h - when a message is read aloud instead of sent as text (STI 27 clause 1). Pure. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/model/subscriber.h"

enum { SPEECH_CHARACTERS_MAX = 4000 }; /* about what five minutes hold */

/* The line is a subscriber's, or this is the answer to one that has just given that up. */
bool speech_line_has_telephone(const struct message *message, const struct subscriber *line);
/* Text is not the way to this line, or no longer is. */
bool speech_is_needed(const struct message *message, const struct subscriber *line);
bool speech_is_too_long(const struct body *body);
/* Speech is on, and the message makes sense aloud. */
bool speech_suits(const struct config *config, const struct message *message);
/* How a message that needs speech ends when it cannot have it. */
enum cause speech_denied_cause(const struct message *message);
/* Whether the first spoken call found the line as busy as all the text calls had. */
bool speech_is_futile(const struct message *message, enum cause cause);

struct speech_window {
    bool open;
    int64_t changes_ms; /* when it next opens or closes; INT64_MAX for never */
};

struct speech_window speech_window_at(struct config_hours hours, int64_t now_ms,
                                      int32_t utc_offset_s);
