/* preview.h - a received fax page as a picture that a browser can show. */
#pragma once
#include "gateway/base/fault.h"
#include "gateway/base/reader.h"
#include "gateway/base/writer.h"

/* Appends page `page`, from 1, of a black-and-white TIFF as a PNG. */
enum smc_err preview_page(struct reader tiff, unsigned page, struct writer *png,
                          struct fault *fault);
