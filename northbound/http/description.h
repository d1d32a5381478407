/* description.h - the OpenAPI document. It joins the files of assets/openapi/, and adds what is the
 * same for every route. */
#pragma once
#include <jansson.h>

json_t *description_make(void);
