/* q850.h - ISDN's clearing causes (ITU-T Q.850) to ours and back. */
#pragma once
#include "channels/drivers/driver.h"

enum call_cause q850_to_cause(int q850, bool answered);
int q850_from_cause(enum call_cause cause);
