/* words.h - reads the names and numbers in a command. Pure. */
#pragma once
#include "gateway/model/contact_list.h"

/* The typed name has been trimmed. Faults name the field "name". */
enum smc_err word_to_list_name(const char *typed, struct list_name *out, struct fault *fault);
/* The word with ASCII in place of full-width characters, for the caller to free. */
char *word_narrow(const char *typed);
