/* sealing.h - puts the key of the stored secrets into use, keeps it with backups, and recovers from
 * its loss. These block, and work on a database whose schema is current. */
#pragma once
#include "gateway/base/fault.h"
#include "gateway/base/writer.h"
#include "gateway/config/config.h"

/* Seals what is not sealed yet, if there is a key; fails if the key in use is missing. With
 * `may_make`, a private database gets a key of its own in --dir. */
enum smc_err sealing_apply(const struct config *config, bool may_make, struct fault *fault);
enum key_place { KEY_NOT_USED, KEY_IN_FILE, KEY_IN_SETTING, KEY_MISSING };
/* Says where the key in use is. For KEY_IN_FILE, appends it as that file holds it. */
enum key_place sealing_copy_key(const struct config *config, struct writer *out);
/* Gives up the sealed secrets, and refuses to if the key is at hand. */
enum smc_err sealing_forget(const struct config *config, size_t *count, struct fault *fault);
