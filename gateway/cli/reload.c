/* smcgw reload */
#include <jansson.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/cli/command.h"
#include "gateway/cli/lock.h"
#include "gateway/cli/remote/api.h"
#include "gateway/cli/remote/show.h"
#include "gateway/config/state_files.h"

enum { WAIT_MS = 30000, POLL_US = 20000, ERRORS_MAX = 1 << 20 };

static const char help[] =
    "Usage: smcgw reload [OPTION]...\n\n"
    "Has the centre on this machine read its settings and TLS certificates again, and waits until\n"
    "it has. Calls and connections go on. Whatever cannot be used is reported, and stays as it "
    "was.\n\n"
    "Options:\n"
    "  --dir DIR  the running centre's folder (default: $SMCGW_DIR, ./.demo or /var/lib/smcgw)\n"
    "  --json     print {\"reloaded\", \"errors\"}\n"
    "\nExit status: 0 all is in force; 1 something is not; 3 no centre runs there, or it is "
    "silent.\n\n"
    "Example:\n  smcgw reload --dir /var/lib/smcgw\n";

static enum smc_err await_file(const char *path, struct writer *out, struct fault *fault)
{
    for (int64_t end_ms = clock_steady_ms() + WAIT_MS; clock_steady_ms() < end_ms;
         usleep(POLL_US)) {
        enum smc_err err = file_read(path, ERRORS_MAX, out, fault);
        if (err != SMC_ERR_NOT_FOUND)
            return err;
    }
    return fault_set(fault, SMC_ERR_UNAVAILABLE, NULL, "the centre has not answered; see its log");
}

static enum smc_err reload(const char *dir, struct writer *errors, struct fault *fault)
{
    pid_t pid;
    enum smc_err err = lock_find_holder(dir, &pid, fault);
    if (err)
        return err;
    char *path = memory_format("%s/" STATE_RELOAD_FILE, dir);
    if ((access(path, F_OK) == 0 && unlink(path) != 0) || kill(pid, SIGHUP) != 0)
        err = fault_set(fault, SMC_ERR_FORBIDDEN, NULL,
                        "cannot signal the centre: %m; run this as its user, or as root");
    else
        err = await_file(path, errors, fault);
    free(path);
    return err;
}

static void tell(char *errors, bool json)
{
    text_mend_utf8(errors);
    if (!json) {
        fputs(*errors ? errors : "reloaded\n", *errors ? stderr : stdout);
        return;
    }
    json_t *lines = json_array(),
           *answer = json_pack("{sb so}", "reloaded", !*errors, "errors", lines);
    while (errors && *errors)
        json_array_append_new(lines, json_string(strsep(&errors, "\n")));
    show_json(answer);
    json_decref(answer);
}

int reload_command(int argc, char **argv)
{
    const char *dir = command_default_dir();
    bool json = false;
    const struct option_row rows[] = { { "dir", .text = &dir }, { "json", .flag = &json }, { 0 } };
    options_read_only(argc, argv, help, rows);
    if (!dir)
        options_refuse("which centre? Give --dir DIR");

    struct writer errors = { 0 };
    struct fault fault;
    int status = reload(dir, &errors, &fault) ? api_failed(&fault)
                 : errors.len                 ? EXIT_FAILURE
                                              : EXIT_SUCCESS;
    if (status == EXIT_SUCCESS || errors.len)
        tell(writer_string(&errors), json);
    writer_free(&errors);
    return status;
}
