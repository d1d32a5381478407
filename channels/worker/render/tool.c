#include "channels/worker/render/tool.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gateway/base/clock.h"

enum { POLL_US = 4000 };

static int spawn(const struct tool *tool, int input, int output, pid_t *pid)
{
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    sigset_t all, none;
    sigfillset(&all);
    sigemptyset(&none);
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF |
                                              POSIX_SPAWN_SETSIGMASK);
    int error =
        posix_spawnp(pid, tool->argv[0], &files, &attributes, (char *const *)tool->argv, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
}

/* When one end of this pipe closes, the kernel signals the other's owner. So the process group is
 * killed even if we are, which a parent-death signal would do only for its leader. */
static void tie_to_our_life(const int tether[2], pid_t group)
{
    for (int end = 0; end < 2; end++) {
        fcntl(tether[end], F_SETOWN, -group);
        fcntl(tether[end], F_SETSIG, SIGKILL);
        fcntl(tether[end], F_SETFL, O_ASYNC);
    }
}

/* Leaves it unreaped, so that its id still names its process group and no other. */
static enum smc_err await_end(const struct tool *tool, const char *name, pid_t pid,
                              const struct scratch *output, struct fault *fault)
{
    int64_t deadline_ms = clock_steady_ms() + tool->limit_ms;
    for (siginfo_t end = { 0 };; usleep(POLL_US)) {
        waitid(P_PID, (id_t)pid, &end, WEXITED | WNOHANG | WNOWAIT);
        if (scratch_size(output) > tool->output_max)
            return fault_set(fault, SMC_ERR_SYSTEM, NULL, "%s wrote more than %zu MB", name,
                             tool->output_max >> 20);
        if (end.si_pid && end.si_code != CLD_EXITED)
            return fault_set(fault, SMC_ERR_SYSTEM, NULL, "%s died of signal %d", name,
                             end.si_status);
        if (end.si_pid && end.si_status != 0)
            return fault_set(fault, SMC_ERR_SYSTEM, NULL, "%s exited with status %d", name,
                             end.si_status);
        if (end.si_pid)
            return SMC_OK;
        if (*tool->cancelled || clock_steady_ms() > deadline_ms)
            return fault_set(fault, SMC_ERR_UNAVAILABLE, NULL, "%s did not finish within %g s",
                             name, (double)tool->limit_ms / 1000);
    }
}

static enum smc_err supervise(const struct tool *tool, const struct scratch *input,
                              const struct scratch *output, struct fault *fault)
{
    const char *name = basename(tool->argv[0]);
    pid_t pid;
    int tether[2];
    if (pipe2(tether, O_CLOEXEC) != 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot run %s: %m", name);
    enum smc_err err;
    int error = spawn(tool, input->fd, output->fd, &pid);
    if (error) {
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot run %s: %s", name, strerror(error));
    } else {
        tie_to_our_life(tether, pid);
        err = await_end(tool, name, pid, output, fault);
        kill(-pid, SIGKILL);
        waitpid(pid, NULL, 0);
    }
    close(tether[0]);
    close(tether[1]);
    return err;
}

enum smc_err tool_run(const struct tool *tool, struct reader input, struct scratch *output,
                      struct fault *fault)
{
    struct scratch given;
    *output = (struct scratch){ 0 };
    enum smc_err err = scratch_open(&given, input, fault);
    if (!err)
        err = scratch_open(output, (struct reader){ 0 }, fault);
    if (!err)
        err = supervise(tool, &given, output, fault);
    scratch_close(&given);
    if (err)
        scratch_close(output);
    return err;
}
