/* state_files.h - what `smcgw up` keeps in --dir, besides what config.h names. */
#pragma once
#include "gateway/config/config.h"

#define STATE_CREDENTIALS_FILE "credentials.json"
#define STATE_PID_FILE "smcgw.pid"
/* Written when every process has finished a reload: what went wrong, or nothing. */
#define STATE_RELOAD_FILE "reload.errors"
#define STATE_SECRET_KEY_FILE "secret.key"
#define STATE_DATABASE_LOG CONFIG_DATABASE_FOLDER ".log"
/* The API's address, where `smcgw send` and the like find it, since they cannot see up's options.
 */
#define STATE_API_URL_FILE "api.url"
