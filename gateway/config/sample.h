/* sample.h - a settings file that explains every key and changes nothing. */
#pragma once

/* Release with free(). */
char *config_sample(void);
