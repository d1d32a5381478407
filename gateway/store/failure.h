/* failure.h - whether a store's transaction has failed. store.h says what follows from that. */
#pragma once
#include <stdbool.h>

#include "gateway/base/fault.h"

struct store;

bool store_failed(const struct store *store);
/* Fails the transaction as a refused statement would, for a mistake that a rule has found. */
void store_refuse(struct store *store, const struct fault *why);
/* It failed because of what a statement asked, and would fail again. */
bool store_refused(const struct store *store);
