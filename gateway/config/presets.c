#include "gateway/config/presets.h"

#include <strings.h>

static const struct territory FRENCH_OVERSEAS[] = {
    { "63998", "33", 0 }, /* reserved for fiction, inside Mayotte's mobile range */
    { "590 690 691", "590", 0 }, { "594 694", "594", 0 },
    { "596 696 697", "596", 0 }, { "262 263 692 693 269 639", "262", 0 },
    { "508", "508", 3 },         { 0 },
};

/* The settings' own defaults are French numbers. Elsewhere, speech and faxes come from the number
 * that the centre's texts come from. */
#define OUTSIDE_FRANCE "speech.calling_number=8888", "fax.calling_number=8888"

/* A centre's numbers are given only where a source confirms them; docs/reference/numbers.md lists
 * them. 080910100 is answered too, for telephones that were set up with it. */
/* clang-format off */
const struct preset presets[] = {
    { "FR", "fr", .premium = "81 82 89", .territories = FRENCH_OVERSEAS },
    { "DE", "de", .premium = "137 180 900",
      .settings = { OUTSIDE_FRANCE, "speech.hours=07:00-23:00",
                    "centre.number=0193010, 0900326690, 080910100",
                    "centre.calling_number=0193010{box}" } },
    { "GB", "en", .premium = "70 84 87 9",
      .settings = { OUTSIDE_FRANCE, "speech.hours=07:00-23:00",
                    "centre.number=1470P1709400, 080910100",
                    "centre.calling_number=080058752{box}0", "p1.t10=300ms" },
      .default_box = 9 },
    { "AT", "de", .premium = "81 82 9", .settings = { OUTSIDE_FRANCE } },
    { "BE", "fr", .premium = "70 90", .settings = { OUTSIDE_FRANCE } },
    { "CH", "de", .premium = "90", .settings = { OUTSIDE_FRANCE } },
    { "CN", "zh", .long_codes = "106", .settings = { OUTSIDE_FRANCE } },
    { "ES", "es", .premium = "905 907", .settings = { OUTSIDE_FRANCE } },
    { "IT", "it", .premium = "144 166 199 89", .settings = { OUTSIDE_FRANCE } },
    { "NL", "nl", .premium = "90", .settings = { OUTSIDE_FRANCE } },
    { "US", "en", .settings = { OUTSIDE_FRANCE } },
    { NULL, "en", .settings = { OUTSIDE_FRANCE } },
};
/* clang-format on */

const struct preset *preset_find(const char *country)
{
    const struct preset *preset = presets;
    while (preset->country && strcasecmp(preset->country, country) != 0)
        preset++;
    return preset;
}
