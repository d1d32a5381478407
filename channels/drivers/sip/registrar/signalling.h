/* signalling.h - the registrar's half on the signalling thread: takes devices' requests, and calls
 * them. It never relays: every call either is the centre's own or ends at the centre. */
#pragma once
#include "channels/drivers/sip/mail.h"

/* It starts with its first NOTE_OWN, whose data is a struct registrar_profile, and frees itself
 * after NOTE_STOP. */
struct sip_recipient *registrar_signalling_new(struct sip_mail *reports);
