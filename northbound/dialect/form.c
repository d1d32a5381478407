#include "northbound/dialect/form.h"

void form_escape(struct writer *out, const void *bytes, size_t len)
{
    for (const char *at = bytes; len > 0; at++, len--)
        if (*at == ' ')
            writer_u8(out, '+');
        else
            writer_percent(out, at, 1);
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
