/* playlist.h - a few clips to be played one after another, each followed by a pause. */
#pragma once
#include <stdbool.h>

#include "channels/link/rendition.h"

enum { PLAYLIST_MAX = 4 };

struct playlist { /* zeroed, it is over */
    struct {
        const struct clip *clip;
        uint32_t pause_samples;
    } items[PLAYLIST_MAX];
    size_t count, current, position;
};

/* The clip is borrowed. An empty one is left out, with its pause. */
void playlist_add(struct playlist *playlist, const struct clip *clip, uint32_t pause_samples);
/* Always fills out. False once everything has been given. */
bool playlist_play(struct playlist *playlist, int16_t *out, size_t count);
