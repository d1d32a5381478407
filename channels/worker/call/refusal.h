/* refusal.h - logs and counts every incoming call that is not answered, whoever turned it down. */
#pragma once
#include "channels/drivers/driver.h"

/* As a port_host's `refused`; arg is not used. */
void refusal_report(void *arg, struct port *port, const struct call_numbers *numbers,
                    enum call_refusal why);
