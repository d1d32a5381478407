/* words.h - checks the name that a subscriber gives to a list. Pure. */
#pragma once
#include "gateway/model/contact_list.h"

/* The typed name has been trimmed. Faults name the field "name". */
enum smc_err word_to_list_name(const char *typed, struct list_name *out, struct fault *fault);
