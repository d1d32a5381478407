/* range.h - answers with the part of a file that a Range header asks for (RFC 9110 14), which is
 * how a browser winds through a sound. */
#pragma once
#include "gateway/http/httpd.h"

/* Borrows the bytes. Anything but one range of bytes is answered with the whole. */
void range_answer(struct httpd_request *request, const char *content_type, struct reader whole);
