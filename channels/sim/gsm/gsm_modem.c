#include "channels/sim/gsm/gsm_modem.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { END_OF_PDU = 0x1a, ESCAPE = 0x1b, UNREAD_MAX = 1 << 20, USUAL_CAPACITY = 30 };

static const char SERVICE_CENTRE[] = "07913335460900F0"; /* +33536490000, as a PDU begins */
static const char *const state_names[] = { "working", "no-network", "silent", "unplugged" };
static const char *const refusal_names[] = { "nothing", "direct-reports", "indications" };

void gsm_modem_write(struct gsm_modem *modem, const char *bytes, size_t len)
{
    if (modem->stream && modem->setting.state != GSM_SILENT &&
        evbuffer_get_length(bufferevent_get_output(modem->stream)) < UNREAD_MAX)
        bufferevent_write(modem->stream, bytes, len);
}

void gsm_modem_say(struct gsm_modem *modem, const char *format, ...)
{
    static const char chatter[] = "\r\n^RSSI:17\r\n\r\nRING\r\n\r\n+CIEV: 2,3\r\n";
    char line[GSM_COMMAND_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (modem->setting.chatty)
        gsm_modem_write(modem, chatter, strlen(chatter));
    gsm_modem_write(modem, "\r\n", 2);
    gsm_modem_write(modem, line, strlen(line));
    gsm_modem_write(modem, "\r\n", 2);
}

void gsm_modem_say_pdu(struct gsm_modem *modem, const char *header, const struct gsm_pdu *pdu)
{
    struct writer hex = { 0 };
    for (size_t i = 0; i < pdu->len; i++)
        writer_format(&hex, "%02X", pdu->tpdu[i]);
    gsm_modem_say(modem, "%s%zu\r\n%s%s", header, pdu->len, SERVICE_CENTRE, writer_string(&hex));
    writer_free(&hex);
}

static void take_byte(struct gsm_modem *modem, char byte)
{
    struct gsm_session *session = &modem->session;
    bool at_prompt = session->prompted_len > 0;
    if (!session->quiet || modem->setting.chatty)
        gsm_modem_write(modem, &byte, 1);
    if (byte != ESCAPE && byte != (at_prompt ? END_OF_PDU : '\r')) {
        if (byte >= ' ' && session->typed_len < GSM_COMMAND_MAX)
            session->typed[session->typed_len++] = byte;
        return;
    }
    session->typed[session->typed_len] = '\0';
    session->typed_len = 0;
    if (byte == '\r') {
        gsm_commands_obey(modem, session->typed);
    } else if (at_prompt) {
        if (byte == ESCAPE)
            gsm_modem_say(modem, "OK");
        else
            gsm_commands_submit(modem, session->typed);
        session->prompted_len = 0;
    }
    gsm_memory_fill(modem);
}

static void on_input(struct bufferevent *stream, void *arg)
{
    struct gsm_modem *modem = arg;
    for (char byte; bufferevent_read(stream, &byte, 1) == 1;)
        if (modem->setting.state != GSM_SILENT)
            take_byte(modem, byte);
}

static void unplug(struct gsm_modem *modem)
{
    if (!modem->stream)
        return;
    unlink(modem->path);
    bufferevent_free(modem->stream);
    close(modem->terminal_fd);
    modem->stream = NULL;
}

/* The link goes through our own descriptor, so that it dies with us. One to /dev/pts would
 * outlast a crash, and then lead to whichever terminal got that number next. */
static bool make_link(const struct gsm_modem *modem)
{
    char target[64];
    struct stat old;
    TEXT_FORMAT(target, "/proc/%d/fd/%d", (int)getpid(), modem->terminal_fd);
    if (lstat(modem->path, &old) == 0 && S_ISLNK(old.st_mode))
        unlink(modem->path);
    return symlink(target, modem->path) == 0;
}

/* We hold the terminal open too, or our side would see an error whenever nobody else did. */
static enum smc_err plug_in(struct gsm_modem *modem, struct fault *fault)
{
    struct termios raw;
    char name[64];
    int fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    bool made = fd >= 0 && unlockpt(fd) == 0 && ptsname_r(fd, name, sizeof name) == 0;
    modem->terminal_fd = made ? open(name, O_RDWR | O_NOCTTY | O_CLOEXEC) : -1;
    made = modem->terminal_fd >= 0 && tcgetattr(modem->terminal_fd, &raw) == 0;
    if (made)
        cfmakeraw(&raw);
    if (!made || tcsetattr(modem->terminal_fd, TCSANOW, &raw) != 0 || !make_link(modem)) {
        fault_describe(fault, SMC_ERR_SYSTEM, "sim.modem", "cannot make a terminal at %s: %m",
                       modem->path);
        if (modem->terminal_fd >= 0)
            close(modem->terminal_fd);
        if (fd >= 0)
            close(fd);
        return SMC_ERR_SYSTEM;
    }
    modem->session = (struct gsm_session){ .charset = "IRA" };
    modem->stream = memory_checked(bufferevent_socket_new(modem->base, fd, BEV_OPT_CLOSE_ON_FREE));
    bufferevent_setcb(modem->stream, on_input, NULL, NULL, modem);
    bufferevent_enable(modem->stream, EV_READ);
    return SMC_OK;
}

enum smc_err gsm_modem_open(struct event_base *base, const char *path, struct gsm_modem **out,
                            struct fault *fault)
{
    struct gsm_modem *modem = MEMORY_NEW(struct gsm_modem);
    modem->base = base;
    modem->path = memory_text(path);
    modem->setting.capacity = USUAL_CAPACITY;
    STAILQ_INIT(&modem->waiting);
    enum smc_err err = plug_in(modem, fault);
    if (err)
        gsm_modem_free(modem);
    else
        *out = modem;
    return err;
}

void gsm_modem_free(struct gsm_modem *modem)
{
    if (!modem)
        return;
    unplug(modem);
    for (struct gsm_pdu *pdu = STAILQ_FIRST(&modem->waiting), *next; pdu; pdu = next) {
        next = STAILQ_NEXT(pdu, entry);
        free(pdu);
    }
    free(modem->path);
    free(modem);
}

enum smc_err gsm_modem_set(struct gsm_modem *modem, struct fields *fields, struct fault *fault)
{
    struct gsm_setting setting = { 0 };
    int64_t capacity = USUAL_CAPACITY, error = 0;
    fields_choice(fields, "state", state_names, COUNT_OF(state_names), &setting.state);
    fields_choice(fields, "refuses", refusal_names, COUNT_OF(refusal_names), &setting.refusal);
    fields_int(fields, "capacity", 1, GSM_PLACES_MAX, &capacity);
    fields_int(fields, "error", 0, 999, &error);
    fields_bool(fields, "chatty", &setting.chatty);
    fields_bool(fields, "keeps", &setting.keeps);
    const char *pin = fields_text(fields, "pin", FIELD_OPTIONAL);
    if (pin && strlen(pin) >= sizeof modem->pin)
        fields_refuse(fields, "pin", "a PIN has at most 8 digits");
    enum smc_err err = fields_close(fields);
    if (err)
        return err;

    bool had_network = modem->setting.state != GSM_NO_NETWORK;
    setting.capacity = (int)capacity;
    setting.error = (int)error;
    modem->setting = setting;
    TEXT_COPY(modem->pin, pin ? pin : "");
    if (setting.state == GSM_UNPLUGGED)
        unplug(modem);
    else if (!modem->stream)
        err = plug_in(modem, fault);
    if (had_network != (setting.state != GSM_NO_NETWORK))
        gsm_modem_say(modem, "+CREG: %d", had_network ? 2 : 1);
    gsm_memory_fill(modem);
    return err;
}

json_t *gsm_modem_json(const struct gsm_modem *modem)
{
    int stored = 0;
    for (int memory = 0; memory < GSM_MEMORY_COUNT; memory++)
        stored += gsm_memory_used(modem, memory);
    /* clang-format off */
    return json_pack("{s:s, s:s, s:b, s:i, s:I, s:i, s:I}",
                     "device", modem->path,
                     "state", state_names[modem->setting.state],
                     "locked", *modem->pin != '\0',
                     "wrong_pins", modem->wrong_pins,
                     "sent", modem->sent,
                     "stored", stored,
                     "waiting", (json_int_t)modem->waiting_count);
    /* clang-format on */
}
