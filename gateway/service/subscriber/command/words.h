/* words.h - comparing what subscribers type, whatever its case, accents and gaps. Pure. */
#pragma once
#include "gateway/model/contact_list.h"

/* The keyword is in lower-case ASCII, without spaces. */
bool word_is(const char *typed, const char *keyword);

/* The typed name has been trimmed. Faults name the field "name". */
enum smc_err word_to_list_name(const char *typed, struct list_name *out, struct fault *fault);
