/* recorder.h - keeps the audio of calls as WAV files: the far end on the left, us on the right.
 * Files are written on a thread of its own, so a slow disk delays no call. */
#pragma once
#include "gateway/config/config.h"

struct recorder;
struct tape;

struct recorder *recorder_new(void);
/* Waits until every finished tape has been written. */
void recorder_free(struct recorder *recorder);

/* A tape holds one call's audio in memory. NULL unless the settings say to record this line. */
struct tape *recorder_start(struct recorder *recorder, const struct config *config,
                            const char *line, bool incoming);
void tape_add(struct tape *tape, const int16_t *heard, const int16_t *said, size_t count);
/* The name that its file will have. */
const char *tape_name(const struct tape *tape);
/* Hands the tape to the recorder, which writes and frees it. */
void tape_finish(struct tape *tape);
