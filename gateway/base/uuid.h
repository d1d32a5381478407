/* uuid.h - identifiers that any process can make without asking the database (RFC 9562). */
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum { UUID_SIZE = 37, UUID_BYTES = 16 };

/* Version 7: ordered by time, which keeps inserts into an index cheap. */
void uuid_make(char out[UUID_SIZE]);
bool uuid_to_bytes(const char *text, uint8_t out[UUID_BYTES]);
void uuid_from_bytes(const uint8_t bytes[UUID_BYTES], char out[UUID_SIZE]);
