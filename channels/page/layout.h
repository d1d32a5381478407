/* layout.h - one message set as a letter, over as many A4 pages as it needs. */
#pragma once
#include <cairo.h>

struct letter { /* UTF-8, and never read as markup */
    const char *font, *language;
    const char *from; /* "" for no sender */
    const char *to, *date, *text;
};

struct layout;

/* The pen and the letter are borrowed until layout_free. */
struct layout *layout_new(cairo_t *pen, const struct letter *letter);
void layout_free(struct layout *layout);

unsigned layout_pages(const struct layout *layout);
void layout_draw(const struct layout *layout, unsigned page);
