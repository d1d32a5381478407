/* Our links' audio against other people's modems and tone generators. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/unit/channels/link/rig.h"

#define RAW "-t raw -r 8000 -c 1 -e signed -b 16"

/* What the shell command prints when it is given these bytes. */
static struct writer run(const char *command, const struct writer *input)
{
    char path[] = "/tmp/smcgw-peers-XXXXXX";
    int fd = mkstemp(path);
    assert_int_equal(write(fd, input->bytes, input->len), input->len);
    close(fd);
    char *line = memory_format("(%s) <%s", command, path);
    FILE *pipe = popen(line, "r"); /* NOLINT(cert-env33-c): the commands are this file's own */
    struct writer output = { 0 };
    for (int byte; (byte = getc(pipe)) != EOF;)
        writer_u8(&output, (uint8_t)byte);
    int status = pclose(pipe);
    unlink(path);
    free(line);
    assert_int_equal(status, 0);
    return output;
}

static void upload(const char *protocol, struct rig_end *phone, struct rig_end *centre)
{
    rig_open(phone, (struct rig_setup){ protocol, LINK_PHONE, .calling = true });
    rig_open(centre, (struct rig_setup){ .protocol = protocol });
    rig_add_text(phone, TPDU_SUBMIT, "Señal");
    rig_connect(phone, centre, &(struct rig_line){ 0 });
    assert_int_equal(centre->end, LINK_END_RELEASED);
}

static const struct modem_case {
    const char *name, *tones;
} modem_cases[] = {
    { "p1", "-M 1300 -S 2100" },
    { "p2", "-M 1300 -S 2100" },
    { "ydt-fsk", "-M 1200 -S 2200" },
};

static void assert_minimodem_reads(struct rig_end *end, const char *tones)
{
    char *command = memory_format("wav=$(mktemp) && sox -D " RAW " - -r 48000 -t wav $wav && "
                                  "minimodem --rx -q %s -f $wav 1200; rm $wav",
                                  tones);
    struct writer heard = run(command, &end->audio), hex = { 0 };
    writer_hex(&hex, heard.bytes, heard.len);
    unsigned frames = 0;
    char *rest = writer_string(&end->frames);
    for (const char *frame; (frame = strsep(&rest, "\n"));) {
        if (frame[0] < '0' || frame[0] > '9')
            continue;
        frames++;
        if (!strstr(writer_string(&hex), frame))
            fail_msg("%s is not in %s", frame, writer_string(&hex));
    }
    assert_true(frames >= 2);
    writer_free(&heard);
    writer_free(&hex);
    free(command);
}

static void test_minimodem_reads_both_ends(void **state)
{
    const struct modem_case *row = *state;
    struct rig_end phone, centre;
    upload(row->name, &phone, &centre);
    assert_minimodem_reads(&phone, row->tones);
    assert_minimodem_reads(&centre, row->tones);
    rig_close(&phone);
    rig_close(&centre);
}

static void test_multimon_reads_our_dtmf(void **state)
{
    (void)state;
    struct rig_end phone, centre;
    upload("ydt-dtmf", &phone, &centre);
    struct writer heard =
        run("sox -D " RAW " - -r 22050 -t raw - | multimon-ng -q -a DTMF -t raw - | "
            "sed 's/DTMF: //' | tr -d '\\n'",
            &phone.audio);
    struct writer sent = run("tr -d 'keys \\n'", &phone.frames);
    assert_true(sent.len > 50);
    assert_string_equal(writer_string(&heard), writer_string(&sent));
    writer_free(&heard);
    writer_free(&sent);
    rig_close(&phone);
    rig_close(&centre);
}

static const struct timing {
    const char *name;
    double on_s, off_s;
} timings[] = {
    { "50 ms on, 50 off", 0.05, 0.05 },
    { "50 ms on, 70 off", 0.05, 0.07 },
    { "70 ms on, 50 off", 0.07, 0.05 },
    { "70 ms on, 70 off", 0.07, 0.07 },
};

static void play_sox_keys(struct rig_end *end, const struct timing *timing, const char *keys)
{
    static const char pad[] = "123A456B789C*0#D";
    static const int rows_hz[] = { 697, 770, 852, 941 }, columns_hz[] = { 1209, 1336, 1477, 1633 };
    struct writer command = { 0 };
    writer_text(&command, "sox -D -r 8000 -n " RAW " -");
    for (const char *key = keys; *key; key++) {
        long place = strchr(pad, *key) - pad;
        writer_format(&command, "%s synth %g sine %d synth %g sine mix %d gain -12 pad 0 %g",
                      key > keys ? " :" : "", timing->on_s, rows_hz[place / 4], timing->on_s,
                      columns_hz[place % 4], timing->off_s);
    }
    struct writer audio = run(writer_string(&command), &command);
    assert_int_equal(audio.len,
                     strlen(keys) * 2 * (size_t)(8000 * (timing->on_s + timing->off_s) + 0.5));
    rig_play(end, (const int16_t *)(const void *)audio.bytes, audio.len / 2);
    writer_free(&audio);
    writer_free(&command);
}

static void test_we_read_dtmf_from_sox(void **state)
{
    struct rig_end centre;
    rig_open(&centre, (struct rig_setup){ .protocol = "ydt-dtmf" });
    rig_expect(&centre, "CAS");
    play_sox_keys(&centre, *state, "A");
    rig_expect(&centre, "840301b000c8");
    play_sox_keys(&centre, *state, "D1BDDDDDDD1");
    rig_expect(&centre, "840501b2020002c0");
    play_sox_keys(&centre, *state, "D1BD#DD3132CC#4B3*0#35678794");
    rig_expect(&centre, "840501b2020002c0");                         /* that was a key short */
    play_sox_keys(&centre, *state, "D1BD#DD3132CC#4B3*0#35678794A"); /* all sixteen keys */
    rig_expect(&centre, "840d01b4..");
    assert_string_equal(rig_events(&centre), "12: 你好VxyM\n");
    rig_close(&centre);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, modem_cases, test_minimodem_reads_both_ends);
    RUN_TABLE(failures, timings, test_we_read_dtmf_from_sox);
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_multimon_reads_our_dtmf) };
    return failures + cmocka_run_group_tests(tests, NULL, NULL);
}
