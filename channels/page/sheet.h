/* sheet.h - an A4 page as a fax machine scans it in fine mode (T.4). */
#pragma once
#include <cairo.h>
#include <stdbool.h>
#include <tiffio.h>

struct sheet {
    cairo_surface_t *ink;
    cairo_t *pen; /* its unit is the point, 1/72 inch */
};

struct sheet sheet_new(void);
void sheet_clear(struct sheet *sheet);
/* Appends it in black and white, as page `page` (from 0) of `pages`. */
bool sheet_write(const struct sheet *sheet, TIFF *document, unsigned page, unsigned pages);
