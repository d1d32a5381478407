#include "gateway/cli/child.h"

#include <err.h>
#include <fcntl.h>
#include <grp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gateway/base/text.h"

enum { EXIT_NOT_RUN = 127 };

static bool arrange_descriptors(const struct child_plan *plan)
{
    int input = plan->input_fd ? *plan->input_fd : open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (input < 0 || dup2(input, STDIN_FILENO) < 0 ||
        (plan->output_fd && dup2(*plan->output_fd, STDOUT_FILENO) < 0) ||
        (plan->error_fd && dup2(*plan->error_fd, STDERR_FILENO) < 0))
        return false;
    return !plan->inherited_fd || (dup2(*plan->inherited_fd, CHILD_INHERITED_FD) >= 0 &&
                                   fcntl(CHILD_INHERITED_FD, F_SETFD, 0) == 0);
}

bool child_become(const struct child_user *user)
{
    return setgroups(0, NULL) == 0 && setgid(user->gid) == 0 && setuid(user->uid) == 0;
}

static void reset_signals(void)
{
    sigset_t none;
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    signal(SIGHUP, SIG_IGN); /* a reload may come before the child handles it */
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

/* Returns only on failure. */
static void turn_into(const struct child_plan *plan, pid_t parent)
{
    if (setsid() < 0 || !arrange_descriptors(plan) || (plan->leaves_folder && chdir("/") != 0) ||
        (plan->user && !child_become(plan->user)))
        return;
    reset_signals();
    /* After the change of user, which clears it. The parent may be gone already. */
    if (prctl(PR_SET_PDEATHSIG, plan->orphan_signal) != 0 || getppid() != parent)
        return;
    for (char *const *variable = plan->variables; variable && *variable; variable++)
        putenv(*variable);
    execve(plan->argv[0], (char *const *)plan->argv,
           plan->environment ? (char *const *)plan->environment : environ);
}

enum smc_err child_start(const struct child_plan *plan, pid_t *pid, struct fault *fault)
{
    if (access(plan->argv[0], X_OK) != 0)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "cannot run %s: %m", plan->argv[0]);

    /* Until it resets them, a signal to the child would run our handlers. */
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &before);
    pid_t parent = getpid();
    pid_t forked = fork();
    if (forked == 0) {
        turn_into(plan, parent);
        warn("cannot run %s", plan->argv[0]);
        _exit(EXIT_NOT_RUN);
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    if (forked < 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot start %s: %m", plan->argv[0]);
    *pid = forked;
    return SMC_OK;
}

char *child_describe_status(int status, char out[CHILD_STATUS_SIZE])
{
    if (WIFSIGNALED(status))
        text_format(out, CHILD_STATUS_SIZE, "signal %d, %s", WTERMSIG(status),
                    strsignal(WTERMSIG(status)));
    else
        text_format(out, CHILD_STATUS_SIZE, "exit code %d", WEXITSTATUS(status));
    return out;
}
