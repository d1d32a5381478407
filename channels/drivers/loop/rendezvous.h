/* rendezvous.h - the Unix socket at which workers meet the exchange. Its folder's path may be of
 * any length. Sockets are non-blocking. */
#pragma once
#include "gateway/config/config.h"

/* The caller frees *path. */
enum smc_err rendezvous_path(const struct config *config, char **path, struct fault *fault);
/* Replaces a socket that a dead exchange left behind, and nothing else. */
enum smc_err rendezvous_listen(const char *path, int *fd, struct fault *fault);
/* -1, with errno set, when nobody listens. */
int rendezvous_connect(const char *path);
