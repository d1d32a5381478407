/* rendition.h - messages as sound or as pages, made ready before the call for the links "voice"
 * and "fax". All of it outlives the link. */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "gateway/locale/phrases.h"

struct clip { /* 8 kHz */
    int16_t *samples;
    size_t count;
};

/* Of one message. */
struct rendition {
    struct clip heading; /* who wrote and when; empty for the centre's own words */
    struct clip text;
    unsigned pages; /* it has the next so many of the call's document */
};

/* Of the whole call. */
struct call_rendition {
    const struct clip *prompts; /* SAY_PROMPT_COUNT of them */
    const char *document;       /* the path of the TIFF that the caller sends, or the other fills */
};
