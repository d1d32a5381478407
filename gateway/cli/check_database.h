/* check_database.h - the findings of `smcgw check` that come from the database. */
#pragma once
#include "gateway/config/config.h"

/* True when a worker is running, whose ports have then been reported. */
bool check_database(const struct config *config);
