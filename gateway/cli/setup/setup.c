/* smcgw setup */
#include <stdlib.h>
#include <string.h>

#include "gateway/cli/command.h"
#include "gateway/cli/database_task.h"
#include "gateway/cli/lock.h"
#include "gateway/cli/remote/show.h"
#include "gateway/cli/setup/instructions.h"
#include "gateway/cli/setup/provision.h"
#include "gateway/process/privilege.h"
#include "gateway/process/process.h"

static const char help[] =
    "Usage: smcgw setup --dir DIR [OPTION]... [FIELD=VALUE]...\n\n"
    "Sets up a centre for a home or a PBX: asks what the options leave open, writes the settings,\n"
    "adds the telephones, a tenant and routes to mobiles, and prints what to enter in the router\n"
    "and the telephone. It can be run again: other settings, lines, routes and passwords stay, "
    "and\n"
    "a file that it changes is kept as smcgw.conf.1, .2 and so on.\n\n"
    "Options:\n"
    "  --dir DIR           the folder that holds the centre's state\n"
    "  --config FILE       the settings (default: DIR/" CONFIG_FILE_NAME ")\n"
    "  --yes               ask nothing, and take the defaults\n"
    "  --country CC        such as DE or GB (default: that of this machine's time zone, or FR)\n"
    "  --phone NUMBER      a telephone's number or extension; may be repeated (default: 21)\n"
    "  --protocol NAME     what the telephones speak: p1, p2 or ydt (default: p1)\n"
    "  --registrar ADDR    where routers register, or off (default: 0.0.0.0:5060)\n"
    "  --modem DEVICE      a GSM modem's port, a folder to search, or none (default: /dev)\n"
    "  --pin PIN           the SIM's PIN\n"
    "  --provider DIALECT  an SMS provider; each FIELD=VALUE is one of its fields\n"
    "  --json              print the outcome as JSON\n\n"
    "Examples:\n"
    "  smcgw setup --dir ./home\n"
    "  smcgw setup --dir ./home --yes --country DE --phone 21 --modem /dev/ttyUSB0\n";

struct setup {
    const char *dir, *file;
    bool json;
    struct setup_options options;
    struct draft draft;
    struct answers answers;
    json_t *done;
};

static enum smc_err fill_database(void *arg, struct fault *fault)
{
    struct setup *setup = arg;
    return provision(setup->draft.config, &setup->answers, setup->done, fault);
}

/* Root hands a new folder to the service's user, so the folder's own file is written as that
 * user. A file elsewhere may be root's alone. */
static enum smc_err carry_out(struct setup *setup, struct fault *fault)
{
    static const char *const quiet[] = { "log.level=warning" };
    const struct config_source source = {
        .dir = setup->dir, .file = setup->file, .overrides = quiet, .override_count = 1
    };
    enum smc_err err = setup->file ? draft_save(&setup->draft, fault) : SMC_OK;
    if (err)
        return err;
    struct event_base *base =
        process_start_command("setup", &source, PRIVILEGE_ERRAND | PRIVILEGE_FILLS_DIR, NULL);
    if (!setup->file)
        err = draft_save(&setup->draft, fault);
    if (!err)
        err = database_task_run(base, fill_database, setup, fault);
    process_finish();
    return err;
}

static void tell(const struct setup *setup)
{
    const struct draft *draft = &setup->draft;
    json_object_update_new(
        setup->done, json_pack("{ss so? so? so?}", "country", draft->config->dialplan.country,
                               "dir", json_string(setup->dir), "settings", json_string(draft->path),
                               "backup", json_string(draft->backup)));
    instructions_complete(draft->config, setup->done);
    if (setup->json)
        show_json(setup->done);
    else
        instructions_print(setup->done, setup->file != NULL);
}

static void read_options(struct setup *setup, int argc, char **argv)
{
    struct setup_options *options = &setup->options;
    const struct option_row rows[] = { { "dir", .text = &setup->dir },
                                       { "config", .text = &setup->file },
                                       { "yes", .flag = &options->yes },
                                       { "country", .text = &options->country },
                                       { "phone", .list = &options->phones },
                                       { "protocol", .text = &options->protocol },
                                       { "registrar", .text = &options->registrar },
                                       { "modem", .text = &options->modem },
                                       { "pin", .text = &options->pin },
                                       { "provider", .text = &options->provider },
                                       { "json", .flag = &setup->json },
                                       { 0 } };
    options->provider_fields = options_read(argc, argv, help, rows);
    if (!setup->dir || !*setup->dir)
        options_refuse("--dir DIR is required");
    for (int i = 0; i < options->provider_fields.count; i++)
        if (!options->provider || !strchr(options->provider_fields.items[i], '='))
            options_refuse("takes only options, and FIELD=VALUE after --provider; put a number "
                           "that has spaces in quotes");
}

int setup_command(int argc, char **argv)
{
    struct setup setup = { 0 };
    struct fault fault;
    read_options(&setup, argc, argv);
    setup.done = json_object();
    enum smc_err err = lock_make_dir(setup.dir, &fault);
    if (!err)
        err = draft_open(&setup.draft, setup.dir, setup.file, &fault);
    if (!err)
        err = answers_gather(&setup.options, &setup.draft, &setup.answers, &fault);
    if (!err)
        err = carry_out(&setup, &fault);
    /* A password cannot be shown later. */
    if (!err || json_array_size(json_object_get(setup.done, "phones")))
        tell(&setup);
    json_decref(setup.done);
    json_decref(setup.answers.provider);
    draft_close(&setup.draft);
    return err ? command_failed(&fault) : EXIT_SUCCESS;
}
