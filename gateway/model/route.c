#include "gateway/model/route.h"

const char *const route_kind_names[] = { "lines", "inbox", "smpp" };
