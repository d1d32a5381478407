/* file.h - small files, read or written whole. Faults name the path. */
#pragma once
#include <sys/types.h>

#include "gateway/base/fault.h"
#include "gateway/base/writer.h"

/* Appends to out. SMC_ERR_NOT_FOUND when there is no such file. */
enum smc_err file_read(const char *path, size_t max_len, struct writer *out, struct fault *fault);

/* As file_read, for what an editor saved: UTF-8, or UTF-16 or UTF-32 with a byte-order mark,
 * and any line ending. out must be empty, and gets valid UTF-8 with \n and no NUL. */
enum smc_err file_read_text(const char *path, size_t max_len, struct writer *out,
                            struct fault *fault);

/* Renames, and syncs the folder so that the new name survives a power cut. Sets errno. */
bool file_rename(const char *from, const char *to);

/* After a crash the path holds either what it held before or all of the text. */
enum smc_err file_write(const char *path, const char *text, mode_t mode, struct fault *fault);
