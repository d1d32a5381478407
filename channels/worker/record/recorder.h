/* recorder.h - keeps the audio of calls as WAV files: the far end on the left, us on the right.
 * Files are written on a thread of its own, so a slow disk delays no call. */
#pragma once
#include "gateway/config/config.h"

struct recorder;
struct tape;

struct recorder *recorder_new(void);
/* Writes what is waiting first. */
void recorder_free(struct recorder *recorder);

/* NULL unless the settings ask for this line's calls. */
struct tape *recorder_start(struct recorder *recorder, const struct config *config,
                            const char *line, bool incoming);
void tape_add(struct tape *tape, const int16_t *heard, const int16_t *said, size_t count);
/* The name that its file will have. */
const char *tape_name(const struct tape *tape);
/* The last use of the tape. */
void tape_finish(struct tape *tape);
