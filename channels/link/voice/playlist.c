#include "channels/link/voice/playlist.h"

#include <assert.h>

void playlist_add(struct playlist *playlist, const struct clip *clip, uint32_t pause_samples)
{
    assert(playlist->count < PLAYLIST_MAX);
    if (clip->count == 0)
        return;
    playlist->items[playlist->count].clip = clip;
    playlist->items[playlist->count++].pause_samples = pause_samples;
}

bool playlist_play(struct playlist *playlist, int16_t *out, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        out[i] = 0;
        if (playlist->current == playlist->count)
            continue;
        const struct clip *clip = playlist->items[playlist->current].clip;
        if (playlist->position < clip->count)
            out[i] = clip->samples[playlist->position];
        if (++playlist->position ==
            clip->count + playlist->items[playlist->current].pause_samples) {
            playlist->current++;
            playlist->position = 0;
        }
    }
    return playlist->current < playlist->count;
}
