/* load.c - makes a config from the defaults, the demo's preset, the file and the overrides. */
#include "gateway/config/config.h"

#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

#include "gateway/base/asset.h"
#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/config/ini.h"
#include "gateway/config/presets.h"
#include "gateway/config/value.h"

enum { FILE_MAX_LEN = 4 << 20, NAME_MAX_LEN = 63, NAMED_SECTIONS_MAX = 1024 };

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-."

extern const struct asset gateway_config_assets[];

struct config_storage {
    struct config_blocks blocks;
    int dir_fd;  /* -1, unless the private database is reached through it */
    bool *given; /* for each row of the settings: whether any source has set it */
};

/* Where a file set a key, so that a second time can be reported. */
struct mention {
    const struct config_setting_row *row;
    size_t item;
    int line;
};

/* One source of settings as it is applied. */
struct layer {
    struct config *config;
    const char *folder;
    const struct config_section_row *section; /* the current one */
    size_t item;                              /* which of a named section's items */
    int line;
    struct mention *mentions;
    size_t mention_count;
    bool is_preset; /* it gives way to what the other sources have set */
};

static size_t *item_count(struct config *config, const struct config_section_row *section)
{
    return (size_t *)(void *)((char *)config + section->offset);
}

static char *items_of(struct config *config, const struct config_section_row *section)
{
    char *items;
    memcpy(&items, (char *)config + section->items_offset, sizeof items);
    return items;
}

static void *current_values(const struct layer *layer)
{
    const struct config_section_row *section = layer->section;
    return section->item_size ? items_of(layer->config, section) + layer->item * section->item_size
                              : (char *)layer->config + section->offset;
}

/* Puts the setting's name before what the fault says. */
static enum smc_err blame(const struct config_setting_row *row, struct fault *fault)
{
    char name[sizeof fault->field];
    TEXT_FORMAT(name, "%s.%s", row->section, row->key);
    return fault_set(fault, fault->code, name, "%s: %s", name, fault->detail);
}

static enum smc_err assign(struct layer *layer, const struct config_setting_row *row,
                           const char *text, struct fault *fault)
{
    if (config_value_parse(row, text, layer->folder, &layer->config->storage->blocks,
                           (char *)current_values(layer) + row->offset, fault))
        return blame(row, fault);
    return SMC_OK;
}

static enum smc_err assign_given(struct layer *layer, const struct config_setting_row *row,
                                 const char *text, struct fault *fault)
{
    bool *given = &layer->config->storage->given[row - config_setting_rows];
    if (*given && layer->is_preset)
        return SMC_OK;
    *given = true;
    return assign(layer, row, text, fault);
}

static enum smc_err assign_defaults(struct layer *layer, struct fault *fault)
{
    enum smc_err err = SMC_OK;
    for (const struct config_setting_row *row = config_setting_rows; row->key && !err; row++)
        if (text_equal(row->section, layer->section->name))
            err = assign(layer, row, row->fallback, fault);
    return err;
}

/* Makes the item of that name current, adding it when it is new. The name is its first member. */
static enum smc_err enter_item(struct layer *layer, const char *name, struct fault *fault)
{
    const struct config_section_row *section = layer->section;
    size_t *count = item_count(layer->config, section);
    for (layer->item = 0; layer->item < *count; layer->item++)
        if (strcasecmp(*(const char **)current_values(layer), name) == 0)
            return SMC_OK;
    if (*count == NAMED_SECTIONS_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, section->name, "more than %d [%s] sections",
                         NAMED_SECTIONS_MAX, section->name);

    char *items = memory_resize(items_of(layer->config, section), ++*count, section->item_size);
    memcpy((char *)layer->config + section->items_offset, &items, sizeof items);
    memset(current_values(layer), 0, section->item_size);
    *(const char **)current_values(layer) =
        config_blocks_keep(&layer->config->storage->blocks, memory_text(name));
    return assign_defaults(layer, fault);
}

/* The heading is "section", "section NAME" or "section.NAME". */
static enum smc_err enter_section(void *arg, char *heading, struct fault *fault)
{
    struct layer *layer = arg;
    const char *kind = strsep(&heading, " \t.");
    const char *name = heading ? text_trim(heading) : "";
    layer->item = 0;
    layer->section = config_find_section(kind, fault);
    if (!layer->section)
        return SMC_ERR_INVALID;
    if (!layer->section->item_size)
        return *name ? fault_set(fault, SMC_ERR_INVALID, kind, "[%s] takes no name", kind) : SMC_OK;
    if (!*name || strlen(name) > NAME_MAX_LEN || name[strspn(name, NAME_CHARACTERS)])
        return fault_set(fault, SMC_ERR_INVALID, kind,
                         "[%s NAME] needs a name of up to %d letters, digits, dots, - or _", kind,
                         NAME_MAX_LEN);
    return enter_item(layer, name, fault);
}

static enum smc_err note_mention(struct layer *layer, const struct config_setting_row *row,
                                 struct fault *fault)
{
    for (size_t i = 0; i < layer->mention_count; i++)
        if (layer->mentions[i].row == row && layer->mentions[i].item == layer->item)
            return fault_set(fault, SMC_ERR_INVALID, NULL, "already set on line %d",
                             layer->mentions[i].line);
    layer->mentions =
        memory_resize(layer->mentions, layer->mention_count + 1, sizeof *layer->mentions);
    layer->mentions[layer->mention_count++] = (struct mention){ row, layer->item, layer->line };
    return SMC_OK;
}

static enum smc_err take_entry(void *arg, const char *key, char *value, struct fault *fault)
{
    struct layer *layer = arg;
    if (!layer->section)
        return fault_set(fault, SMC_ERR_INVALID, key, "%.64s comes before any [section]", key);
    const struct config_setting_row *row = config_find_setting(layer->section, key, fault);
    if (!row)
        return SMC_ERR_INVALID;
    if (note_mention(layer, row, fault) || config_ini_unwrap(&value, row->type, fault))
        return blame(row, fault);
    return assign_given(layer, row, value, fault);
}

static enum smc_err apply_text(struct config *config, const char *path, const char *text,
                               struct fault *fault)
{
    enum { PATH_SHOWN_MAX = 140 }; /* leaves room in the fault for the cause */
    char *folder = memory_text(path);
    struct layer layer = { .config = config, .folder = dirname(folder) };
    struct config_ini_handler handler = { enter_section, take_entry, &layer };
    enum smc_err err = config_ini_parse(text, &handler, &layer.line, fault);
    size_t hidden = strlen(path) > PATH_SHOWN_MAX ? strlen(path) - PATH_SHOWN_MAX : 0;
    if (err)
        fault_describe(fault, err, fault->field, "%s%s:%d: %s", hidden ? "..." : "", path + hidden,
                       layer.line, fault->detail);
    free(layer.mentions);
    free(folder);
    return err;
}

static enum smc_err apply_file(struct config *config, const struct config_source *source,
                               struct fault *fault)
{
    const char *given = source->file;
    config->file_text = "";
    if (!given && !*config->dir)
        return SMC_OK;
    char *path = given ? memory_text(given) : memory_format("%s/" CONFIG_FILE_NAME, config->dir);
    struct writer text = { 0 };
    enum smc_err err =
        file_read_text(source->file_copy ? source->file_copy : path, FILE_MAX_LEN, &text, fault);
    config->file_text = config_blocks_keep(&config->storage->blocks, writer_string(&text));
    if (!err)
        err = apply_text(config, path, config->file_text, fault);
    else if (err == SMC_ERR_NOT_FOUND && !given)
        err = SMC_OK;
    free(path);
    return err;
}

/* The shell has dealt with quotes, so the value is taken as it stands. */
static enum smc_err apply_assignment(struct layer *layer, char *text, struct fault *fault)
{
    char *heading = text_trim(strsep(&text, "="));
    char *dot = strrchr(heading, '.');
    if (!text || !dot)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "expected section.key=value");
    *dot = '\0';
    enum smc_err err = enter_section(layer, heading, fault);
    if (err)
        return err;
    const struct config_setting_row *row = config_find_setting(layer->section, dot + 1, fault);
    if (!row)
        return SMC_ERR_INVALID;
    bool verbatim = row->type == CONFIG_TYPE_TEXT || row->type == CONFIG_TYPE_SECRET;
    return assign_given(layer, row, verbatim ? text : text_trim(text), fault);
}

static enum smc_err apply_override(struct config *config, const char *override, struct fault *fault)
{
    char *copy = memory_text(override);
    enum smc_err err = apply_assignment(&(struct layer){ .config = config }, copy, fault);
    free(copy);
    if (err)
        fault_describe(fault, err, fault->field, "on the command line: %s", fault->detail);
    return err;
}

static bool is_given(const struct config *config, const char *section, const char *key)
{
    const struct config_setting_row *row =
        config_find_setting(config_find_section(section, NULL), key, NULL);
    return config->storage->given[row - config_setting_rows];
}

/* It comes last, because only then is the country known. */
static enum smc_err apply_preset(struct config *config, struct fault *fault)
{
    struct layer layer = { .config = config, .is_preset = true };
    const struct preset *preset = preset_find(config->dialplan.country);
    if (!is_given(config, "centre", "calling_number") && !is_given(config, "centre", "default_box"))
        config->centre.default_box = preset->default_box;
    enum smc_err err = SMC_OK;
    for (size_t i = 0; i < PRESET_SETTINGS_MAX && preset->settings[i] && !err; i++) {
        char *copy = memory_text(preset->settings[i]);
        err = apply_assignment(&layer, copy, fault);
        free(copy);
    }
    return err;
}

static enum smc_err apply_source(struct config *config, const struct config_source *source,
                                 struct fault *fault)
{
    enum smc_err err = SMC_OK;
    for (const struct config_section_row *row = config_section_rows; row->name && !err; row++)
        if (!row->item_size)
            err = assign_defaults(&(struct layer){ .config = config, .section = row }, fault);
    if (!err && source->demo)
        err = apply_text(config, "demo.conf", asset_find(gateway_config_assets, "demo.conf")->bytes,
                         fault);
    if (!err)
        err = apply_file(config, source, fault);
    for (size_t i = 0; i < source->override_count && !err; i++)
        err = apply_override(config, source->overrides[i], fault);
    return err ? err : apply_preset(config, fault);
}

static enum smc_err locate_dir(struct config *config, const char *dir, struct fault *fault)
{
    config->dir = "";
    if (!dir || !*dir)
        return SMC_OK;
    char *absolute = realpath(dir, NULL);
    if (!absolute)
        return fault_set(fault, SMC_ERR_NOT_FOUND, "dir", "cannot use the folder %s: %m", dir);
    config->dir = config_blocks_keep(&config->storage->blocks, absolute);
    return SMC_OK;
}

/* A path that is too long for a socket, or that libpq would split or unquote, is replaced by
 * that of a descriptor. */
static void point_at_private_database(struct config *config)
{
    const size_t dir_max_len = sizeof((struct sockaddr_un){ 0 }.sun_path) -
                               sizeof("/" CONFIG_DATABASE_FOLDER "/.s.PGSQL.5432");
    const char *dir = config->dir;
    char by_descriptor[32];
    if (strlen(dir) > dir_max_len || strpbrk(dir, ",'\\")) {
        config->storage->dir_fd = open(dir, O_PATH | O_DIRECTORY | O_CLOEXEC);
        TEXT_FORMAT(by_descriptor, "/proc/self/fd/%d", config->storage->dir_fd);
        dir = by_descriptor;
    }
    config->private_database = true;
    config->database.url = config_blocks_keep(
        &config->storage->blocks,
        memory_format("host='%s/" CONFIG_DATABASE_FOLDER "' port=5432 user=smcgw dbname=postgres",
                      dir));
}

enum smc_err config_load(const struct config_source *source, struct config **out,
                         struct fault *fault)
{
    struct fault unwanted;
    if (!fault)
        fault = &unwanted;
    struct config *config = MEMORY_NEW(struct config);
    config->storage = MEMORY_NEW(struct config_storage);
    config->storage->dir_fd = -1;
    size_t row_count = 0;
    while (config_setting_rows[row_count].key)
        row_count++;
    config->storage->given = memory_zeroed(row_count + 1, sizeof(bool));
    config->demo = source->demo;

    enum smc_err err = locate_dir(config, source->dir, fault);
    if (!err)
        err = apply_source(config, source, fault);
    if (err) {
        config_free(config);
        return err;
    }
    if (*config->dir && !*config->database.url)
        point_at_private_database(config);
    *out = config;
    return SMC_OK;
}

void config_visit_texts(const struct config *config, void (*visit)(void *arg, const char *text),
                        void *arg)
{
    struct layer layer = { .config = (struct config *)config };
    for (const struct config_setting_row *row = config_setting_rows; row->key; row++) {
        if (row->type != CONFIG_TYPE_TEXT)
            continue;
        layer.section = config_find_section(row->section, NULL);
        size_t count = layer.section->item_size ? *item_count(layer.config, layer.section) : 1;
        for (layer.item = 0; layer.item < count; layer.item++)
            visit(arg, *(const char **)(void *)((char *)current_values(&layer) + row->offset));
    }
}

void config_free(struct config *config)
{
    if (!config)
        return;
    for (const struct config_section_row *row = config_section_rows; row->name; row++)
        if (row->item_size)
            free(items_of(config, row));
    if (config->storage->dir_fd >= 0)
        close(config->storage->dir_fd);
    config_blocks_free(&config->storage->blocks);
    free(config->storage->given);
    free(config->storage);
    free(config);
}
