/* call_settings.h - the settings that a trunk and the registrar both have, for their calls. */
#pragma once
#include "gateway/config/config.h"

/* Copy a section's into one like this:
 *
 *     struct sip_call_settings calls = {
 *     #define CALL_SETTING(key, ...) .key = section->key,
 *     #include "gateway/config/settings/sip_calls.inc"
 *     };
 */
struct sip_call_settings {
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a name is being declared. */
#define CALL_SETTING(key, type, ...) config_##type key;
#include "gateway/config/settings/sip_calls.inc"
};

/* The fault names the key, but not the section. */
enum smc_err sip_call_settings_check(const struct sip_call_settings *settings, struct fault *fault);
