#include "gateway/config/value.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { SECRET_MAX_LEN = 65536 };

#define DURATION_MAX_MS 1e15
#define REFUSE(fault, ...) fault_set(fault, SMC_ERR_INVALID, NULL, __VA_ARGS__)

void *config_blocks_keep(struct config_blocks *blocks, void *block)
{
    blocks->items = memory_resize(blocks->items, blocks->count + 1, sizeof(void *));
    return blocks->items[blocks->count++] = block;
}

void config_blocks_free(struct config_blocks *blocks)
{
    for (size_t i = 0; i < blocks->count; i++)
        free(blocks->items[i]);
    free(blocks->items);
}

static char *keep_text(struct config_blocks *blocks, const char *text)
{
    return config_blocks_keep(blocks, memory_text(text));
}

static enum smc_err parse_secret(const char *text, const char *folder, struct config_blocks *blocks,
                                 const char **out, struct fault *fault)
{
    if (text_starts_with(text, "file:")) {
        const char *name = text + strlen("file:");
        char *path = folder && *name != '/' ? memory_format("%s/%s", folder, name)
                                            : memory_format("%s", name);
        struct writer content = { 0 };
        enum smc_err err = file_read_text(path, SECRET_MAX_LEN, &content, fault);
        while (content.len > 0 && content.bytes[content.len - 1] == '\n')
            content.len--;
        *out = config_blocks_keep(blocks, writer_string(&content));
        if (!err && content.len == 0)
            err = REFUSE(fault, "%s is empty", path);
        free(path);
        return err;
    }
    if (text_starts_with(text, "env:")) {
        const char *name = text + strlen("env:");
        text = getenv(name);
        if (!text || !*text)
            return REFUSE(fault, "the environment variable %s is not set, or empty", name);
    }
    *out = keep_text(blocks, text);
    return SMC_OK;
}

static enum smc_err parse_choice(const char *text, const char *limits, struct config_blocks *blocks,
                                 const char **out, struct fault *fault)
{
    for (char *rest = keep_text(blocks, limits); rest;) {
        *out = strsep(&rest, "|");
        if (strcasecmp(*out, text) == 0)
            return SMC_OK;
    }
    return REFUSE(fault, "\"%.64s\" is not one of %s", text, limits);
}

static enum smc_err parse_bool(const char *text, bool *out, struct fault *fault)
{
    static const char *const words[] = { "no", "yes", "false", "true", "off", "on", "0", "1" };
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        *out = i % 2;
        if (strcasecmp(words[i], text) == 0)
            return SMC_OK;
    }
    return REFUSE(fault, "\"%.64s\" is neither yes nor no", text);
}

static bool read_int(const char *text, double *out)
{
    int64_t value = 0;
    bool read = text_to_int(text, INT64_MIN, INT64_MAX, &value);
    *out = (double)value;
    return read;
}

static bool read_real(const char *text, double *out)
{
    char *end;
    *out = strtod(text, &end);
    return end != text && !*end && isfinite(*out);
}

/* 0 when the word is no unit. */
static double unit_ms(const char *word, size_t len)
{
    static const struct {
        const char *names[5];
        double ms;
    } units[] = {
        { { "ms", "msec", "millisecond", "milliseconds" }, 1 },
        { { "s", "sec", "secs", "second", "seconds" }, 1e3 },
        { { "m", "min", "mins", "minute", "minutes" }, 60e3 },
        { { "h", "hr", "hour", "hours" }, 3600e3 },
        { { "d", "day", "days" }, 86400e3 },
    };
    char lower[16] = "";
    for (size_t i = 0; i < len && i < sizeof lower - 1; i++)
        lower[i] = (char)tolower((unsigned char)word[i]);
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (text_index(units[i].names, COUNT_OF(units[i].names), lower) >= 0)
            return units[i].ms;
    return 0;
}

/* "90s", "1.5 min", "1h30m". Only zero needs no unit. */
static bool read_duration(const char *text, double *ms)
{
    *ms = 0;
    if (text_equal(text, "0"))
        return true;
    do {
        char *end;
        double amount = strtod(text, &end);
        if (end == text || end != text + strspn(text, "0123456789."))
            return false;
        const char *word = end + strspn(end, " ");
        for (text = word; isalpha((unsigned char)*text);)
            text++;
        double unit = unit_ms(word, (size_t)(text - word));
        if (unit == 0)
            return false;
        *ms += amount * unit;
        text += strspn(text, " ");
    } while (*text);
    bool whole_ms = fabs(*ms - round(*ms)) < 1e-3;
    *ms = round(*ms);
    return whole_ms;
}

static const struct number_kind {
    bool (*read)(const char *text, double *out);
    double magnitude_max;
    const char *expected;
} whole_number = { read_int, INT_MAX, "a whole number" },
  real_number = { read_real, HUGE_VAL, "a number such as 1.5" },
  duration = { read_duration, DURATION_MAX_MS, "a duration such as 500ms, 4s, 5m, 2h or 7d" };

static enum smc_err parse_number(const struct number_kind *kind, const char *text,
                                 const char *limits, double *out, struct fault *fault)
{
    if (!kind->read(text, out))
        return REFUSE(fault, "\"%.64s\" is not %s", text, kind->expected);
    if (*limits) {
        char low[32];
        double min, max;
        const char *dots = strstr(limits, "..");
        if (!dots || !TEXT_FORMAT(low, "%.*s", (int)(dots - limits), limits) ||
            !kind->read(low, &min) || !kind->read(dots + 2, &max))
            return fault_set(fault, SMC_ERR_SYSTEM, NULL, "badly declared limits %s", limits);
        if (*out < min || *out > max)
            return REFUSE(fault, "%.64s is not between %s and %s", text, low, dots + 2);
    }
    if (fabs(*out) > kind->magnitude_max)
        return REFUSE(fault, "%.64s is too large", text);
    return SMC_OK;
}

static enum smc_err parse_list(const char *text, struct config_blocks *blocks,
                               struct config_list *out, struct fault *fault)
{
    const char **items = config_blocks_keep(blocks, memory_zeroed(CONFIG_LIST_MAX, sizeof *items));
    *out = (struct config_list){ .items = items };
    for (char *rest = keep_text(blocks, text); rest;) {
        char *item = text_trim(strsep(&rest, ","));
        if (*item && out->count == CONFIG_LIST_MAX)
            return REFUSE(fault, "a list holds at most %d items", CONFIG_LIST_MAX);
        if (*item)
            items[out->count++] = item;
    }
    return SMC_OK;
}

static enum smc_err parse_durations(const char *text, const char *limits,
                                    struct config_blocks *blocks, struct config_durations *out,
                                    struct fault *fault)
{
    struct config_list list;
    enum smc_err err = parse_list(text, blocks, &list, fault);
    for (out->count = 0; !err && out->count < list.count; out->count++) {
        const char *item = list.items[out->count];
        double ms;
        /* "1m 5m" would otherwise pass for six minutes. */
        for (const char *space = item; (space = strchr(space, ' ')); space++)
            if (isdigit((unsigned char)space[1]))
                return REFUSE(fault, "\"%.64s\": put commas between the durations", item);
        err = parse_number(&duration, item, limits, &ms, fault);
        out->ms[out->count] = err ? 0 : (int64_t)ms;
    }
    return err;
}

static enum smc_err parse_address(const char *text, struct config_address *out, struct fault *fault)
{
    *out = (struct config_address){ 0 };
    if (!*text || strcasecmp(text, "off") == 0)
        return SMC_OK;
    const char *colon = strrchr(text, ':');
    bool bracketed = colon && text[0] == '[' && colon[-1] == ']';
    const char *host = colon ? text + bracketed : "127.0.0.1";
    size_t host_len = colon ? (size_t)(colon - bracketed - host) : strlen(host);
    int64_t port;
    if (host_len == 0 || strcspn(host, bracketed ? " \t/*@[]" : " \t/*@[]:") < host_len ||
        !TEXT_FORMAT(out->host, "%.*s", (int)host_len, host) ||
        !text_to_int(colon ? colon + 1 : text, 0, UINT16_MAX, &port))
        return REFUSE(fault,
                      "expected host:port, such as 127.0.0.1:8080, 0.0.0.0:8080 or [::1]:8080, "
                      "with a port up to 65535");
    out->port = (uint16_t)port;
    return SMC_OK;
}

enum smc_err config_parse_hours(const char *text, struct config_hours *out, struct fault *fault)
{
    struct tm from = { 0 }, until = { 0 };
    *out = (struct config_hours){ 0 };
    if (strcasecmp(text, "any") == 0)
        return SMC_OK;
    const char *rest = strptime(text, "%H:%M -", &from);
    rest = rest ? strptime(rest, " %H:%M", &until) : NULL;
    *out =
        (struct config_hours){ from.tm_hour * 60 + from.tm_min, until.tm_hour * 60 + until.tm_min };
    if (!rest || *rest || out->from_minute == out->until_minute)
        return REFUSE(fault, "\"%.64s\" is neither any nor two different times such as 08:00-21:30",
                      text);
    return SMC_OK;
}

enum smc_err config_value_parse(const struct config_setting_row *row, const char *text,
                                const char *folder, struct config_blocks *blocks, void *out,
                                struct fault *fault)
{
    enum smc_err err = SMC_OK;
    double number;
    switch (row->type) {
    case CONFIG_TYPE_TEXT:
        *(const char **)out = keep_text(blocks, text);
        break;
    case CONFIG_TYPE_SECRET:
        return parse_secret(text, folder, blocks, out, fault);
    case CONFIG_TYPE_CHOICE:
        return parse_choice(text, row->limits, blocks, out, fault);
    case CONFIG_TYPE_INT:
        err = parse_number(&whole_number, text, row->limits, &number, fault);
        *(int *)out = err ? 0 : (int)number;
        break;
    case CONFIG_TYPE_REAL:
        return parse_number(&real_number, text, row->limits, out, fault);
    case CONFIG_TYPE_BOOL:
        return parse_bool(text, out, fault);
    case CONFIG_TYPE_DURATION:
        err = parse_number(&duration, text, row->limits, &number, fault);
        ((struct config_duration *)out)->ms = err ? 0 : (int64_t)number;
        break;
    case CONFIG_TYPE_DURATIONS:
        return parse_durations(text, row->limits, blocks, out, fault);
    case CONFIG_TYPE_LIST:
        return parse_list(text, blocks, out, fault);
    case CONFIG_TYPE_ADDRESS:
        return parse_address(text, out, fault);
    case CONFIG_TYPE_HOURS:
        return config_parse_hours(text, out, fault);
    }
    return err;
}
