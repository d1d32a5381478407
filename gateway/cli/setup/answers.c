#include "gateway/cli/setup/answers.h"

#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"
#include "gateway/cli/setup/question.h"
#include "gateway/numbering/pattern.h"
#include "gateway/numbering/table.h"
#include "gateway/process/serial.h"
#include "gateway/process/socket.h"

enum { MODEM_SPEED = 115200, PIN_DIGITS_MIN = 4, PIN_DIGITS_MAX = 8 };

static const char NONE[] = "none";

struct interview {
    const struct setup_options *options;
    struct draft *draft;
    struct answers *answers;
    const char *field; /* of the provider, while it is asked for */
};

static enum smc_err settle(struct interview *in, const char *given, struct question question,
                           struct fault *fault)
{
    if (given || in->options->yes)
        return question.take(in, given ? given : question.fallback, fault);
    return question_ask(&question, in, fault);
}

static enum smc_err take_country(void *arg, const char *answer, struct fault *fault)
{
    const struct interview *in = arg;
    const struct table_region *region = table_find_region(strcasecmp(answer, "UK") ? answer : "GB");
    if (!in->draft->is_first && strcasecmp(answer, in->draft->config->dialplan.country) == 0)
        return SMC_OK;
    if (!region)
        return fault_set(fault, SMC_ERR_INVALID, "country",
                         "\"%.40s\" is not a country's two letters, such as DE or GB", answer);
    return draft_set(in->draft, "dialplan", "country", region->name, fault);
}

/* A machine's language is often English wherever it stands, so its time zone tells more. */
static const char *likely_country(const char *otherwise)
{
    char link[PATH_MAX] = "";
    const char *zone = getenv("TZ");
    if (!zone && readlink("/etc/localtime", link, sizeof link - 1) > 0 && strstr(link, "zoneinfo/"))
        zone = strstr(link, "zoneinfo/") + strlen("zoneinfo/");
    for (size_t i = 0; zone && strchr(zone, '/') && i < table_region_count; i++)
        if (text_equal(table_regions[i].timezone, zone))
            return table_regions[i].name;
    return otherwise;
}

static enum smc_err add_phone(struct interview *in, const char *typed, struct fault *fault)
{
    const struct config *config = in->draft->config;
    struct answers *answers = in->answers;
    char number[NUMBER_SIZE];
    enum smc_err err = pattern_parse_line(&config->dialplan, typed, "phone", number, fault);
    if (err)
        return err;
    if (text_equal(number, config->commands.number))
        return fault_set(fault, SMC_ERR_INVALID, "phone", "%s is the centre's number for commands",
                         number);
    for (size_t i = 0; i < answers->phone_count; i++)
        if (text_equal(answers->phones[i], number))
            return SMC_OK;
    if (answers->phone_count == COUNT_OF(answers->phones))
        return fault_set(fault, SMC_ERR_TOO_LONG, "phone",
                         "more than %zu telephones: use `smcgw subscriber import`",
                         answers->phone_count);
    text_copy(answers->phones[answers->phone_count++], NUMBER_SIZE, number);
    return SMC_OK;
}

static enum smc_err take_phones(void *arg, const char *answer, struct fault *fault)
{
    struct interview *in = arg;
    enum smc_err err = SMC_OK;
    char *copy = memory_text(text_equal(answer, NONE) ? NULL : answer);
    in->answers->phone_count = 0;
    for (char *rest = copy; rest && !err;)
        err = add_phone(in, text_trim(strsep(&rest, ",")), fault);
    free(copy);
    return err;
}

static enum smc_err settle_phones(struct interview *in, struct fault *fault)
{
    const struct option_list *given = &in->options->phones;
    struct writer joined = { 0 };
    for (size_t i = 0; i < given->count; i++)
        writer_format(&joined, "%s%s", i ? "," : "", given->items[i]);
    enum smc_err err =
        settle(in, given->count ? writer_string(&joined) : NULL,
               (struct question){ "The numbers of your telephones, with commas between them.\n"
                                  "Any will do, such as 21 or your own landline's",
                                  in->draft->is_first ? "21" : NONE, take_phones, false },
               fault);
    writer_free(&joined);
    return err;
}

static enum smc_err take_registrar(void *arg, const char *answer, struct fault *fault)
{
    const struct interview *in = arg;
    return draft_set(in->draft, "registrar", "listen", answer, fault);
}

static enum smc_err settle_registrar(struct interview *in, struct fault *fault)
{
    const struct config *config = in->draft->config;
    char present[SOCKET_ADDRESS_SIZE];
    bool has_lines =
        config->trunk.count || config->span.count || *config->registrar.tls_listen.host;
    const char *fallback = *config->registrar.listen.host
                               ? socket_format_address(&config->registrar.listen, present)
                           : has_lines ? "off"
                                       : "0.0.0.0:5060";
    return settle(in, in->options->registrar,
                  (struct question){ "Where your router or adapter registers, or off for a PBX",
                                     fallback, take_registrar, false },
                  fault);
}

static bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static const char *search_modem(const char *folder, char found[PATH_MAX])
{
    struct fault fault;
    if (serial_find_modem(folder, found, &fault) == SMC_OK)
        return found;
    warnx("%s", fault.detail);
    return NONE;
}

static enum smc_err set_for_modem(struct interview *in, const char *key, const char *value,
                                  struct fault *fault)
{
    const struct config *config = in->draft->config;
    char *heading = memory_format("modem %s", config->modem.count ? config->modem.items[0].name
                                                                  : SETUP_MODEM_NAME);
    enum smc_err err = draft_set(in->draft, heading, key, value, fault);
    free(heading);
    in->answers->has_modem |= !err;
    return err;
}

/* One that is silent is set up all the same: it may be unplugged, or held by a running centre. */
static void warn_if_silent(const struct config *config, const char *device)
{
    struct fault fault;
    char *path = serial_path(config, device);
    if (!text_starts_with(device, SERIAL_TCP_PREFIX) &&
        serial_probe_modem(path, MODEM_SPEED, &fault) && fault.code != SMC_ERR_CONFLICT)
        warnx("the modem does not answer now: %s", fault.detail);
    free(path);
}

static enum smc_err take_modem(void *arg, const char *answer, struct fault *fault)
{
    struct interview *in = arg;
    char found[PATH_MAX];
    if (is_folder(answer))
        answer = search_modem(answer, found);
    if (text_equal(answer, NONE))
        return SMC_OK;
    warn_if_silent(in->draft->config, answer);
    return set_for_modem(in, "device", answer, fault);
}

static enum smc_err take_pin(void *arg, const char *answer, struct fault *fault)
{
    size_t len = strspn(answer, "0123456789");
    if (!*answer)
        return SMC_OK;
    if (answer[len] || len < PIN_DIGITS_MIN || len > PIN_DIGITS_MAX)
        return fault_set(fault, SMC_ERR_INVALID, "pin", "a PIN has %d to %d digits", PIN_DIGITS_MIN,
                         PIN_DIGITS_MAX);
    return set_for_modem(arg, "pin", answer, fault);
}

static enum smc_err settle_modem(struct interview *in, struct fault *fault)
{
    const struct setup_options *options = in->options;
    const struct config *config = in->draft->config;
    const char *given = options->modem || !options->provider ? options->modem : NONE;
    char usual[PATH_MAX] = "";
    if (config->modem.count)
        TEXT_COPY(usual, config->modem.items[0].device);
    else if (!given && search_modem("/dev", usual) != usual)
        TEXT_COPY(usual, NONE);
    enum smc_err err = settle(in, given,
                              (struct question){ "The GSM modem that reaches mobiles, or none",
                                                 usual, take_modem, false },
                              fault);
    if (!err && !in->answers->has_modem && options->pin)
        return fault_set(fault, SMC_ERR_INVALID, "pin", "--pin is given, but there is no modem");
    if (err || !in->answers->has_modem)
        return err;
    return settle(in, options->pin,
                  (struct question){ "The SIM's PIN, if it has one", "", take_pin, true }, fault);
}

static enum smc_err take_field(void *arg, const char *answer, struct fault *fault)
{
    struct interview *in = arg;
    if (*answer && json_object_set_new(in->answers->provider, in->field, json_string(answer)))
        return fault_set(fault, SMC_ERR_INVALID, "provider", "it is not valid UTF-8");
    return SMC_OK;
}

static enum smc_err take_provider(void *arg, const char *answer, struct fault *fault)
{
    struct interview *in = arg;
    if (text_equal(answer, NONE))
        return SMC_OK;
    json_decref(in->answers->provider);
    in->answers->provider = json_object();
    in->field = "dialect";
    return take_field(in, answer, fault);
}

static enum smc_err settle_provider(struct interview *in, struct fault *fault)
{
    static const char *const asked[][2] = {
        { "url", "Its address, if it is not the service's usual one" },
        { "user", "Its user name, if it has one" },
        { "password", "Its password or API key" },
        { "from", "The number or name that it lets you send from" },
    };
    const struct arguments *fields = &in->options->provider_fields;
    enum smc_err err = settle(
        in, in->options->provider || !in->answers->has_modem ? in->options->provider : NONE,
        (struct question){ "The dialect of an SMS provider, such as seven or twilio, or none", NONE,
                           take_provider, false },
        fault);
    for (int i = 0; i < fields->count && in->answers->provider && !err; i++) {
        char *copy = memory_text(fields->items[i]), *value = copy;
        in->field = strsep(&value, "=");
        err = take_field(in, value, fault);
        free(copy);
    }
    for (size_t i = 0; i < COUNT_OF(asked) && in->answers->provider && !err; i++) {
        const struct question question = { asked[i][1], "", take_field,
                                           text_equal(asked[i][0], "password") };
        in->field = asked[i][0];
        if (!json_object_get(in->answers->provider, in->field))
            err = settle(in, NULL, question, fault);
    }
    return err;
}

enum smc_err answers_gather(const struct setup_options *options, struct draft *draft,
                            struct answers *out, struct fault *fault)
{
    struct interview in = { options, draft, out, NULL };
    char country[8];
    *out = (struct answers){ 0 };
    TEXT_COPY(country, draft->is_first ? likely_country(draft->config->dialplan.country)
                                       : draft->config->dialplan.country);
    enum smc_err err = settle(
        &in, options->country,
        (struct question){ "Your country, by its two letters", country, take_country, false },
        fault);
    if (!err && options->protocol)
        err = draft_set(draft, "centre", "protocol", options->protocol, fault);
    if (!err && draft->is_first)
        err = draft_set(draft, "centre", "tenant", SETUP_TENANT_NAME, fault);
    if (!err)
        err = settle_phones(&in, fault);
    /* Even with no way to mobiles yet: the run that adds one need not name a telephone. */
    if (!err && out->phone_count && !*draft->config->centre.inbound_to)
        err = draft_set(draft, "centre", "inbound_to", out->phones[0], fault);
    if (!err)
        err = settle_registrar(&in, fault);
    if (!err)
        err = settle_modem(&in, fault);
    return err ? err : settle_provider(&in, fault);
}
