#include "channels/sim/preview.h"

#include <cairo.h>
#include <tiffio.h>

#include "gateway/base/scratch.h"

enum { WIDTH_MAX = 4864, HEIGHT_MAX = 10000 }; /* above what T.4 has for one sheet */

static cairo_status_t append(void *png, const unsigned char *bytes, unsigned len)
{
    writer_bytes(png, bytes, len);
    return CAIRO_STATUS_SUCCESS;
}

/* cairo writes a surface that has only alpha as grey, in which 255 is white. */
static bool draw(TIFF *document, struct writer *png)
{
    uint32_t width = 0, height = 0;
    uint8_t row[WIDTH_MAX / 8];
    TIFFGetField(document, TIFFTAG_IMAGEWIDTH, &width);
    TIFFGetField(document, TIFFTAG_IMAGELENGTH, &height);
    if (width > WIDTH_MAX || height > HEIGHT_MAX ||
        TIFFScanlineSize(document) > (tmsize_t)sizeof row)
        return false;
    cairo_surface_t *picture = cairo_image_surface_create(CAIRO_FORMAT_A8, (int)width, (int)height);
    uint8_t *pixels = cairo_image_surface_get_data(picture);
    for (uint32_t y = 0; pixels && y < height && TIFFReadScanline(document, row, y, 0) > 0; y++) {
        for (uint32_t x = 0; x < width; x++)
            pixels[x] = row[x / 8] & 0x80 >> x % 8 ? 0 : 255;
        pixels += cairo_image_surface_get_stride(picture);
    }
    cairo_surface_mark_dirty(picture);
    cairo_status_t status = cairo_surface_write_to_png_stream(picture, append, png);
    cairo_surface_destroy(picture);
    return status == CAIRO_STATUS_SUCCESS;
}

enum smc_err preview_page(struct reader tiff, unsigned page, struct writer *png,
                          struct fault *fault)
{
    struct scratch file;
    enum smc_err err = scratch_open(&file, tiff, fault);
    if (err)
        return err;
    TIFF *document = TIFFOpen(file.path, "r");
    if (!document || page > TIFFNumberOfDirectories(document) ||
        !TIFFSetDirectory(document, page - 1) || !draw(document, png))
        err = fault_set(fault, SMC_ERR_NOT_FOUND, "page", "the file has no page %u", page);
    if (document)
        TIFFClose(document);
    scratch_close(&file);
    return err;
}
