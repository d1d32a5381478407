/* caller_id.h - on-hook caller ID (EN 300 659-1, Bellcore GR-30) through spandsp. No I/O. */
#pragma once
#include <time.h>

#include "channels/drivers/dahdi/number.h"
#include "channels/drivers/driver.h"

enum caller_id_alert {
    CALLER_ID_AFTER_RING,
    CALLER_ID_AFTER_PULSE, /* a ring too short to sound */
    CALLER_ID_AFTER_TONE,  /* the burst starts with the dual tone, before any ring */
    CALLER_ID_NOT_SENT,
};

struct caller_id_variant {
    const char *name; /* as in the settings */
    enum caller_id_alert alert;
    bool bell_202; /* otherwise V.23 */
    bool reverses_line;
};

enum { CALLER_ID_BLOCKS_MAX = 80 };

struct caller_id_burst {
    size_t block_count;
    int16_t blocks[CALLER_ID_BLOCKS_MAX][DRIVER_BLOCK_SAMPLES];
};

struct caller_id {
    char number[NUMBER_SIZE]; /* "" when absent */
    bool withheld;
};

const struct caller_id_variant *caller_id_variant(const char *name);

/* A withheld number is left out. Telephones set their clocks by local_time. */
void caller_id_render(const struct caller_id_variant *variant, const struct caller_id *id,
                      const struct tm *local_time, struct caller_id_burst *out);

struct caller_id_reader *caller_id_reader_new(const struct caller_id_variant *variant);
void caller_id_reader_free(struct caller_id_reader *reader);
/* True when this block completes a message. */
bool caller_id_read(struct caller_id_reader *reader, const int16_t *block, struct caller_id *out);
