/* log.h - one structured line an event, on standard error. Safe on any thread.
 * Values are escaped. Secrets and the text of messages are never passed in.
 *
 *     log_info("call ended", LOG_TEXT("message_id", id), LOG_INT("parts", n));
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum log_level { LOG_LEVEL_DEBUG, LOG_LEVEL_INFO, LOG_LEVEL_WARNING, LOG_LEVEL_ERROR };

struct log_field {
    const char *key;
    const char *text; /* NULL: the value is `number` */
    int64_t number;
};

#define LOG_TEXT(key, value) ((struct log_field){ key, value, 0 })
#define LOG_INT(key, value) ((struct log_field){ key, NULL, (int64_t)(value) })

/* level and format are the values of the [log] settings. role must last as long as the process. */
void log_configure(const char *role, const char *level, const char *format);
/* fields ends with a NULL key. */
void log_write(enum log_level level, const char *event, const struct log_field *fields);

#define LOG_AT(level, event, ...) log_write(level, event, (struct log_field[]){ __VA_ARGS__ })
#define log_debug(...) LOG_AT(LOG_LEVEL_DEBUG, __VA_ARGS__, LOG_INT(NULL, 0))
#define log_info(...) LOG_AT(LOG_LEVEL_INFO, __VA_ARGS__, LOG_INT(NULL, 0))
#define log_warning(...) LOG_AT(LOG_LEVEL_WARNING, __VA_ARGS__, LOG_INT(NULL, 0))
#define log_error(...) LOG_AT(LOG_LEVEL_ERROR, __VA_ARGS__, LOG_INT(NULL, 0))

struct writer;
/* Until it is called with NULL, the errors that this thread logs are also appended, a line each. */
void log_note_errors(struct writer *out);
