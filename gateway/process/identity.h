/* identity.h - changes this process's user and capabilities, irreversibly. Call these before any
 * thread starts. Those that fail set errno. */
#pragma once
#include <limits.h>
#include <pwd.h>

#include "gateway/config/config.h"

/* A copy, since the C library reuses its struct passwd. */
struct identity {
    char name[LOGIN_NAME_MAX], home[PATH_MAX];
    uid_t uid;
    gid_t gid;
};

/* Takes what getpwnam or getpwuid gave. False for NULL. */
bool identity_copy(struct identity *out, const struct passwd *account);

/* Becomes that user, with its groups. If the settings need them, it also gets the group of
 * /dev/dahdi and the capability to listen below port 1024. */
bool identity_assume(const struct identity *user, const struct config *config);

/* Stays root, with only the capabilities to use any file and port, and to run and stop
 * PostgreSQL as another user. */
bool identity_weaken_root(void);

/* No program that runs from now on gains a user or a capability. */
bool identity_seal(void);

/* The devices that a span opens. */
#define IDENTITY_DAHDI_CONTROL "/dev/dahdi/ctl"
#define IDENTITY_DAHDI_CHANNEL "/dev/dahdi/channel"
