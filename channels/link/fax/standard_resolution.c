#include "channels/link/fax/standard_resolution.h"

#include <tiffio.h>

enum { ROW_BYTES = 1728 / 8, ACROSS_DPI = 204, DOWN_DPI = 98 };

static void describe_page(TIFF *page, uint32_t rows)
{
    TIFFSetField(page, TIFFTAG_IMAGEWIDTH, 8 * ROW_BYTES);
    TIFFSetField(page, TIFFTAG_IMAGELENGTH, rows);
    TIFFSetField(page, TIFFTAG_ROWSPERSTRIP, rows);
    TIFFSetField(page, TIFFTAG_BITSPERSAMPLE, 1);
    TIFFSetField(page, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISWHITE);
    TIFFSetField(page, TIFFTAG_FILLORDER, FILLORDER_LSB2MSB);
    TIFFSetField(page, TIFFTAG_COMPRESSION, COMPRESSION_CCITTFAX4);
    TIFFSetField(page, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    TIFFSetField(page, TIFFTAG_XRESOLUTION, (double)ACROSS_DPI);
    TIFFSetField(page, TIFFTAG_YRESOLUTION, (double)DOWN_DPI);
}

/* Ink in either row is kept, so that no thin stroke disappears. */
static bool copy_page(TIFF *fine, TIFF *standard)
{
    uint32_t rows;
    if (!TIFFGetField(fine, TIFFTAG_IMAGELENGTH, &rows) || TIFFScanlineSize(fine) != ROW_BYTES)
        return false;
    describe_page(standard, rows / 2);
    for (uint32_t y = 0; y < rows / 2; y++) {
        uint8_t upper[ROW_BYTES], lower[ROW_BYTES];
        if (TIFFReadScanline(fine, upper, 2 * y, 0) < 0 ||
            TIFFReadScanline(fine, lower, 2 * y + 1, 0) < 0)
            return false;
        for (size_t x = 0; x < ROW_BYTES; x++)
            upper[x] |= lower[x];
        if (TIFFWriteScanline(standard, upper, y, 0) < 0)
            return false;
    }
    return TIFFWriteDirectory(standard);
}

bool standard_resolution_copy(const char *fine_path, struct scratch *out)
{
    if (scratch_open(out, (struct reader){ 0 }, NULL) != SMC_OK)
        return false;
    TIFF *fine = TIFFOpen(fine_path, "r"), *standard = TIFFOpen(out->path, "w");
    bool copied = fine && standard && copy_page(fine, standard);
    while (copied && TIFFReadDirectory(fine))
        copied = copy_page(fine, standard);
    if (fine)
        TIFFClose(fine);
    if (standard)
        TIFFClose(standard);
    return copied;
}
