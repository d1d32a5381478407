/* state_files.h - what `smcgw up` keeps in --dir, besides what config.h names. */
#pragma once
#include "gateway/config/config.h"

#define STATE_CREDENTIALS_FILE "credentials.json"
#define STATE_PID_FILE "smcgw.pid"
#define STATE_DATABASE_LOG CONFIG_DATABASE_FOLDER ".log"
/* The address that it listens on, for the everyday commands, which cannot see its options. */
#define STATE_API_URL_FILE "api.url"
