/* table.h - the settings' declarations as data, for the files of this folder. */
#pragma once
#include "gateway/config/config.h"

enum config_type {
    CONFIG_TYPE_TEXT,
    CONFIG_TYPE_SECRET,
    CONFIG_TYPE_CHOICE,
    CONFIG_TYPE_INT,
    CONFIG_TYPE_REAL,
    CONFIG_TYPE_BOOL,
    CONFIG_TYPE_DURATION,
    CONFIG_TYPE_DURATIONS,
    CONFIG_TYPE_LIST,
    CONFIG_TYPE_ADDRESS,
    CONFIG_TYPE_HOURS,
};

struct config_section_row {
    const char *name, *help;
    size_t offset;       /* in struct config: of the section, or of a named section's count */
    size_t items_offset; /* of a named section's items */
    size_t item_size;    /* 0: not a named section */
};

struct config_setting_row {
    const char *section, *key;
    enum config_type type;
    const char *fallback, *limits, *help;
    size_t offset; /* in its section */
};

/* Each ends with a zeroed row. */
extern const struct config_section_row config_section_rows[];
extern const struct config_setting_row config_setting_rows[];

/* Gives the value of every TEXT setting, in every section. */
void config_visit_texts(const struct config *config, void (*visit)(void *arg, const char *text),
                        void *arg);

/* Names match in any letter case, and with - for _. When nothing does, the result is NULL and
 * the fault suggests a name. */
const struct config_section_row *config_find_section(const char *name, struct fault *fault);
const struct config_setting_row *config_find_setting(const struct config_section_row *section,
                                                     const char *key, struct fault *fault);
