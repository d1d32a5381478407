#include "channels/page/sheet.h"

#include <stdint.h>

enum { WIDTH = 1728, HEIGHT = 2292, ACROSS_DPI = 204, DOWN_DPI = 196 };
enum { INK_LEAST = 110 }; /* of 255: a little under half, so that thin strokes survive */

struct sheet sheet_new(void)
{
    struct sheet sheet = { .ink = cairo_image_surface_create(CAIRO_FORMAT_A8, WIDTH, HEIGHT) };
    sheet.pen = cairo_create(sheet.ink);
    cairo_scale(sheet.pen, ACROSS_DPI / 72.0, DOWN_DPI / 72.0);
    return sheet;
}

void sheet_clear(struct sheet *sheet)
{
    cairo_set_operator(sheet->pen, CAIRO_OPERATOR_CLEAR);
    cairo_paint(sheet->pen);
    cairo_set_operator(sheet->pen, CAIRO_OPERATOR_OVER);
}

static void describe(TIFF *document, unsigned page, unsigned pages)
{
    TIFFSetField(document, TIFFTAG_SUBFILETYPE, FILETYPE_PAGE);
    TIFFSetField(document, TIFFTAG_IMAGEWIDTH, WIDTH);
    TIFFSetField(document, TIFFTAG_IMAGELENGTH, HEIGHT);
    TIFFSetField(document, TIFFTAG_ROWSPERSTRIP, HEIGHT);
    TIFFSetField(document, TIFFTAG_BITSPERSAMPLE, 1);
    TIFFSetField(document, TIFFTAG_SAMPLESPERPIXEL, 1);
    TIFFSetField(document, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(document, TIFFTAG_COMPRESSION, COMPRESSION_CCITTFAX4);
    TIFFSetField(document, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISWHITE);
    TIFFSetField(document, TIFFTAG_FILLORDER, FILLORDER_LSB2MSB);
    TIFFSetField(document, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    TIFFSetField(document, TIFFTAG_XRESOLUTION, (double)ACROSS_DPI);
    TIFFSetField(document, TIFFTAG_YRESOLUTION, (double)DOWN_DPI);
    TIFFSetField(document, TIFFTAG_PAGENUMBER, page, pages);
}

bool sheet_write(const struct sheet *sheet, TIFF *document, unsigned page, unsigned pages)
{
    cairo_surface_flush(sheet->ink);
    const uint8_t *ink = cairo_image_surface_get_data(sheet->ink);
    size_t stride = (size_t)cairo_image_surface_get_stride(sheet->ink);
    if (cairo_status(sheet->pen) != CAIRO_STATUS_SUCCESS)
        return false;
    describe(document, page, pages);
    for (uint32_t y = 0; y < HEIGHT; y++, ink += stride) {
        uint8_t row[WIDTH / 8] = { 0 };
        for (size_t x = 0; x < WIDTH; x++)
            if (ink[x] >= INK_LEAST)
                row[x / 8] |= (uint8_t)(0x80 >> x % 8);
        if (TIFFWriteScanline(document, row, y, 0) < 0)
            return false;
    }
    return TIFFWriteDirectory(document);
}
