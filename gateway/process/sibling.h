/* sibling.h - our other programs, which lie in the same folder as this one. */
#pragma once

/* The path of smcgw-NAME. The caller frees it. */
char *process_sibling_path(const char *name);
