/* fuzz.h - what the libFuzzer targets share. Each NAME_fuzz.c is one target. */
#pragma once
#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/config/config.h"
#include "gateway/sms/body.h"

/* A property that every input must have. */
#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(#condition, __FILE__, __LINE__))

/* Declares a function that mk/fuzz.mk has the linker call instead of the one named. */
#define IN_PLACE_OF(name) __asm__("__wrap_" #name)

/* The target's one function. */
void fuzz_input(struct reader input);

_Noreturn void fuzz_fail(const char *condition, const char *file, int line);
/* The default settings, loaded once. */
const struct config *fuzz_config(void);
/* Takes a byte, or 0 at the end of the input. */
uint8_t fuzz_byte(struct reader *input);
/* The rest of the input with a NUL after it, for the caller to free. */
char *fuzz_string(struct reader input);

bool fuzz_is_utf8(const void *bytes, size_t len);
bool fuzz_equal(const struct writer *written, struct reader expected);
/* A refusal must explain itself, in valid UTF-8. */
void fuzz_check_fault(const struct fault *fault);
/* Every part must be sound, and any text valid UTF-8. */
void fuzz_check_body(const struct body *body);
