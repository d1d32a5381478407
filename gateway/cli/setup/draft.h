/* draft.h - the settings file as `smcgw setup` changes it. Each change is checked at once, and
 * none reaches the disk before draft_save. */
#pragma once
#include "gateway/config/config.h"

struct draft { /* zeroed at first */
    const char *dir;
    char *path;
    char *text;
    struct config *config; /* what the text says; each change replaces it */
    bool is_first;         /* the file had no setting, or was not there */
    bool is_changed;
    char *backup; /* where draft_save left the old file, or NULL */
};

/* file is NULL for the folder's own. A file with a mistake is refused. */
enum smc_err draft_open(struct draft *draft, const char *dir, const char *file,
                        struct fault *fault);
/* After a fault the draft is as it was. */
enum smc_err draft_set(struct draft *draft, const char *heading, const char *key, const char *value,
                       struct fault *fault);
/* The new file has the old one's owner and mode. The old one gets the first free name of FILE.1,
 * FILE.2 and so on. */
enum smc_err draft_save(struct draft *draft, struct fault *fault);
void draft_close(struct draft *draft);
