/* hex.h - bytes from hexadecimal text. writer_hex goes the other way. */
#pragma once
#include "gateway/base/fault.h"
#include "gateway/base/writer.h"

/* Either case; white space and colons may separate the bytes. Appends to out. */
enum smc_err hex_decode(const char *text, struct writer *out, struct fault *fault);
