/* edit.h - changes one setting in the text of a settings file, and leaves the rest as it is. */
#pragma once

/* The text is one that config_load accepts, and the heading is "section" or "section NAME".
 * A line that gave the key another value stays, as a comment. The value has no line break. Frees
 * the text, and returns the new one. */
char *config_edit(char *text, const char *heading, const char *key, const char *value);
