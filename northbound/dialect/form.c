#include "northbound/dialect/form.h"

#include <ctype.h>

void form_escape(struct writer *out, const void *bytes, size_t len)
{
    for (const uint8_t *at = bytes; len > 0; at++, len--) {
        if (*at && *at < 0x80 && (isalnum(*at) || strchr("-._~", *at)))
            writer_u8(out, *at);
        else if (*at == ' ')
            writer_u8(out, '+');
        else
            writer_format(out, "%%%02X", *at);
    }
}

void form_write(struct writer *out, const json_t *form)
{
    const char *name, *separator = "";
    json_t *value;
    json_object_foreach((json_t *)form, name, value)
    {
        writer_text(out, separator);
        form_escape(out, name, strlen(name));
        writer_u8(out, '=');
        form_escape(out, json_string_value(value), json_string_length(value));
        separator = "&";
    }
}
