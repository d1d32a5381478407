/* signalling.h - the half of a trunk that runs on the signalling thread: joins its peer to its
 * calls, and follows the settings. */
#pragma once
#include "channels/drivers/sip/mail.h"

/* Its NOTE_OWN has a struct sip_profile to work by from then on, or NULL to take no more calls. It
 * frees itself after NOTE_STOP. The name and the reports outlive it. */
struct sip_recipient *trunk_signalling_new(const char *name, struct sip_mail *reports);
