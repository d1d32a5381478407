/* smcgw-decode - lists the frames in a recorded call. `smcgw decode` hands over to it. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "channels/decode/call.h"
#include "channels/decode/dialogue.h"
#include "gateway/config/options.h"

static const char usage[] =
    "Usage: smcgw decode [--json] FILE\n"
    "\n"
    "Lists the frames in a recorded call: ETSI Protocol 1 or 2, or YD/T 1248.2.\n"
    "FILE is a WAV or another sound file, at any rate, with one direction or both, mixed or on\n"
    "separate channels. \"-\" is standard input. Files named *.alaw, *.ulaw or *.sln are taken as\n"
    "8 kHz with no header.\n"
    "\n"
    "  --json   one object a line, in place of the dialogue\n"
    "  --help   this text\n"
    "\n"
    "Example:\n"
    "  smcgw decode call.wav\n";

struct listing {
    struct call call;
    bool json;
    size_t count;
};

static void on_burst(void *arg, const struct burst *burst)
{
    struct listing *listing = arg;
    json_t *meaning = call_explain(&listing->call, burst);
    if (!meaning)
        return;
    listing->count++;
    /* Protocol 2's opening burst and a dialled number help a reader, but are not frames. */
    bool is_frame = burst->kind == BURST_FSK ? burst->len > 0
                                             : !json_is_null(json_object_get(meaning, "protocol"));
    if (!listing->json) {
        struct writer turn = { 0 };
        dialogue_write(meaning, &turn);
        fwrite(turn.bytes, 1, turn.len, stdout);
        writer_free(&turn);
    } else if (is_frame) {
        json_dumpf(meaning, stdout, JSON_REAL_PRECISION(12));
        putchar('\n');
    }
    fflush(stdout);
    json_decref(meaning);
}

static int decode(const char *path, bool json)
{
    struct recording *recording;
    struct fault fault;
    if (recording_open(path, &recording, &fault) != SMC_OK) {
        fprintf(stderr, "smcgw decode: %s: %s\n", path, fault.detail);
        return EXIT_FAILURE;
    }
    struct listing listing = { .json = json };
    listener_run(recording, on_burst, &listing);
    const char *error =
        ferror(stdout) ? "the listing could not be written" : recording_error(recording);
    if (error || listing.count == 0)
        fprintf(stderr, "smcgw decode: %s: %s\n", path, error ? error : "no frames found");
    call_free(&listing.call);
    recording_close(recording);
    return error ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    bool json = false;
    program_invocation_short_name = "smcgw decode";
    struct arguments rest =
        options_read(argc, argv, usage, (struct option_row[]){ { "json", .flag = &json }, { 0 } });
    if (rest.count != 1) {
        fputs(usage, stderr);
        return EXIT_USAGE;
    }
    return decode(rest.items[0], json);
}
