/* cluster.h - the files of the private database, in DIR/postgres:
 *
 *     data/            a whole cluster; it gets this name only once it is on the disk
 *     new/             one that initdb is still making, or that a crash left half made
 *     .s.PGSQL.5432    the socket, which the folder's mode keeps from other users
 *
 * PostgreSQL's programs get the folder as an open descriptor. They thus need no right to its
 * parents, its path may be of any length, and a lock on the descriptor lasts until the last of
 * their processes has ended. */
#pragma once
#include <limits.h>

#include "gateway/cli/child.h"
#include "gateway/config/config.h"

/* The folder as those programs see it. */
#define CLUSTER_FOLDER CHILD_INHERITED_PATH

struct cluster {
    char folder[PATH_MAX], data[PATH_MAX], log[PATH_MAX];
    char programs[PATH_MAX];
    bool switches_user; /* PostgreSQL refuses to run as root */
    struct child_user user;
};

/* Makes the cluster if there is none. The caller holds the lock on DIR. */
enum smc_err cluster_prepare(struct cluster *cluster, const struct config *config,
                             struct fault *fault);

/* Starts one of PostgreSQL's programs; argv[0] is filled in. SMC_ERR_CONFLICT while processes
 * of an earlier start are left. */
enum smc_err cluster_start_program(const struct cluster *cluster, const char *name,
                                   const char **argv, pid_t *pid, struct fault *fault);

/* Adds to the fault what the log says went wrong. */
void cluster_quote_log(const struct cluster *cluster, struct fault *fault);
