/* A call as call.h describes it, with frames and keys handed straight to the link, which is far
 * faster than audio. The linker puts the functions below in place of the signal processing. */
#include "tests/fuzz/fuzz.h"

#include "channels/link/duplex.h"
#include "tests/fuzz/call.h"

#define REAL(name) __asm__("__real_" #name)

struct modem_rx *real_modem_rx(modem_frame_fn *on_frame, void *arg) REAL(modem_rx_new);
struct tones_rx *real_tones_rx(tones_key_fn *on_key, void *arg) REAL(tones_rx_new);
struct modem_rx *tap_frames(modem_frame_fn *on_frame, void *arg) IN_PLACE_OF(modem_rx_new);
struct tones_rx *tap_keys(tones_key_fn *on_key, void *arg) IN_PLACE_OF(tones_rx_new);
void give_frame(void *rx, const int16_t *samples, size_t count) IN_PLACE_OF(modem_rx_feed);
void give_key(void *rx, const int16_t *samples, size_t count) IN_PLACE_OF(tones_rx_feed);
size_t fill_nothing(void) IN_PLACE_OF(modem_tx_fill);
bool hear_no_fax(void) IN_PLACE_OF(answer_tone_heard);

static struct {
    modem_frame_fn *on_frame;
    tones_key_fn *on_key;
    void *arg; /* a duplex; NULL on a spoken call */
    void *key_arg;
    struct modem_frame frame;
    size_t frame_samples; /* 0: none is due */
    char key;
} tap;

struct modem_rx *tap_frames(modem_frame_fn *on_frame, void *arg)
{
    tap.on_frame = on_frame;
    tap.arg = arg;
    return real_modem_rx(on_frame, arg);
}

struct tones_rx *tap_keys(tones_key_fn *on_key, void *arg)
{
    tap.on_key = on_key;
    tap.key_arg = arg;
    return real_tones_rx(on_key, arg);
}

void give_frame(void *rx, const int16_t *samples, size_t count)
{
    (void)rx, (void)samples, (void)count;
    if (!tap.frame_samples)
        return;
    tap.frame.end_sample = duplex_now(tap.arg);
    tap.frame.start_sample = tap.frame.end_sample - tap.frame_samples;
    tap.frame_samples = 0;
    tap.on_frame(tap.arg, &tap.frame);
}

void give_key(void *rx, const int16_t *samples, size_t count)
{
    (void)rx, (void)samples, (void)count;
    if (tap.key)
        tap.on_key(tap.key_arg,
                   &(struct tones_key){ tap.key, tap.arg ? duplex_now(tap.arg) : 0, -13 });
    tap.key = '\0';
}

size_t fill_nothing(void)
{
    return 0;
}

bool hear_no_fax(void)
{
    return false;
}

static void play_frame(struct call *call, const struct modem_burst *burst,
                       const struct modem_frame *frame)
{
    size_t samples = modem_burst_samples(burst, frame->len);
    call_pause(call, (unsigned)(samples / LINK_MS(1)) + 40);
    tap.frame = *frame;
    tap.frame_samples = samples;
    call_pause(call, 20);
}

static void play_key(struct call *call, char key)
{
    tap.key = key;
    call_pause(call, 100);
}

void fuzz_input(struct reader input)
{
    memset(&tap, 0, sizeof tap);
    call_run(input, &(struct call_medium){ play_frame, play_key, 3600, .must_end = true });
}
