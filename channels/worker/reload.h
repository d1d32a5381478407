/* reload.h - makes the worker's ports follow the settings. */
#pragma once

/* For process_on_reload. */
void reload_ports(void *worker);
