/* script.h - a message as words for a speech synthesiser. Pure; all text is UTF-8.
 * A script has no control character and none of [ ] < > & \ { } |, so no engine finds markup,
 * phonemes or an embedded command in it. */
#pragma once
#include "gateway/locale/language.h"
#include "gateway/sms/timestamp.h"

/* Who wrote and when. The sender is as a telephone shows it, or "" for none. */
void script_heading(struct writer *out, const struct language *language, const char *sender,
                    const struct timestamp *sent_at);
void script_text(struct writer *out, const struct language *language, struct reader text);

/* The listener's language, unless a voice for it could not read this writing. */
const struct language *script_language(const struct language *listener, struct reader text);
