/* child.h - starts a program that cannot outlive this process. */
#pragma once
#include <stdbool.h>
#include <sys/types.h>

#include "gateway/base/fault.h"

enum { CHILD_INHERITED_FD = 3, CHILD_STATUS_SIZE = 64 };
#define CHILD_INHERITED_PATH "/proc/self/fd/3"

struct child_user {
    uid_t uid;
    gid_t gid;
};

struct child_plan {
    const char *const *argv;        /* argv[0] is the program's path */
    const char *const *environment; /* NULL: ours */
    char *const *variables;         /* NAME=VALUE, added to ours; may be NULL */
    const struct child_user *user;  /* NULL: ours */
    bool leaves_folder;             /* it starts in /, as its user may have no right to ours */
    const int *input_fd;            /* NULL: /dev/null */
    const int *output_fd;           /* NULL: ours */
    const int *error_fd;            /* NULL: ours */
    const int *inherited_fd;        /* when not NULL, the child has it as CHILD_INHERITED_FD */
    int orphan_signal;              /* what the child gets when this process dies */
};

/* The child leads a session of its own, so Ctrl-C reaches only this process. */
enum smc_err child_start(const struct child_plan *plan, pid_t *pid, struct fault *fault);

/* For a process that was just forked. Sets errno. */
bool child_become(const struct child_user *user);

/* A status from waitpid, in words. Returns out. */
char *child_describe_status(int status, char out[CHILD_STATUS_SIZE]);
