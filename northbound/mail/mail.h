/* mail.h - the part of smcgw-north that takes queued mail to the SMTP relay. */
#pragma once
#include "northbound/north.h"

extern const struct north_part mail_part;
