#include "gateway/config/table.h"

#include <ctype.h>

#include "gateway/base/suggest.h"
#include "gateway/base/text.h"

/* clang-format off */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names of members. */
#define END_SECTION(section)

#define SECTION(section, help) { #section, help, offsetof(struct config, section), 0, 0 },
#define NAMED_SECTION(section, help) \
    { #section, help, offsetof(struct config, section.count), \
      offsetof(struct config, section.items), sizeof(struct config_##section) },
#define SETTING(section, key, type, fallback, limits, help)
const struct config_section_row config_section_rows[] = {
#include "settings.def"
    { 0 },
};
#undef SECTION
#undef NAMED_SECTION
#undef SETTING

#define SECTION(section, help)
#define NAMED_SECTION(section, help)
#define SETTING(section, key, type, fallback, limits, help) \
    { #section, #key, CONFIG_TYPE_##type, fallback, limits, help, \
      offsetof(struct config_##section, key) },
const struct config_setting_row config_setting_rows[] = {
#include "settings.def"
    { 0 },
};
/* NOLINTEND(bugprone-macro-parentheses) */
/* clang-format on */

static bool is_name(const char *typed, const char *name)
{
    for (; *typed && *name; typed++, name++)
        if ((*typed == '-' ? '_' : tolower((unsigned char)*typed)) != *name)
            return false;
    return *typed == *name;
}

const struct config_section_row *config_find_section(const char *name, struct fault *fault)
{
    struct suggestion suggestion = { .typed = name };
    for (const struct config_section_row *row = config_section_rows; row->name; row++) {
        if (is_name(name, row->name))
            return row;
        suggest_consider(&suggestion, row->name);
    }
    if (suggestion.best)
        fault_describe(fault, SMC_ERR_INVALID, name, "unknown section [%s]; did you mean [%s]?",
                       name, suggestion.best);
    else
        fault_describe(fault, SMC_ERR_INVALID, name,
                       "unknown section [%s]; `smcgw config` lists them all", name);
    return NULL;
}

const struct config_setting_row *config_find_setting(const struct config_section_row *section,
                                                     const char *key, struct fault *fault)
{
    struct suggestion suggestion = { .typed = key };
    const char *other_section = NULL;
    for (const struct config_setting_row *row = config_setting_rows; row->key; row++) {
        bool here = text_equal(row->section, section->name);
        if (here && is_name(key, row->key))
            return row;
        if (here)
            suggest_consider(&suggestion, row->key);
        else if (!other_section && is_name(key, row->key))
            other_section = row->section;
    }
    char advice[128] = "`smcgw config` lists them all";
    if (suggestion.best)
        TEXT_FORMAT(advice, "did you mean %s?", suggestion.best);
    else if (other_section)
        TEXT_FORMAT(advice, "there is one in [%s]", other_section);
    fault_describe(fault, SMC_ERR_INVALID, key, "unknown key %.64s in [%s]; %s", key, section->name,
                   advice);
    return NULL;
}
