/* port_events.h - passes what a driver reports to the part of the worker that handles it. */
#pragma once
#include "channels/drivers/driver.h"

/* The host of every port. Its `arg` is the worker. */
extern const struct port_host port_events;
