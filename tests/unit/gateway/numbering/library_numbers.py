"""Lists what libphonenumber says of its example numbers, and of valid variations of them, for
library_test.c: the region, the number in E.164, its kind, its zone or -, and its national form."""

import random

import phonenumbers as library
from phonenumbers import PhoneNumberFormat as Format, PhoneNumberType as Type, timezone

KINDS = {Type.MOBILE: "mobile", Type.PAGER: "mobile", Type.VOICEMAIL: "mobile", Type.PREMIUM_RATE: "premium"}
chance = random.Random(164)


def variations(example):
    yield example
    digits = library.national_significant_number(example)
    for _ in range(8):
        at = chance.randrange(len(digits))
        changed = digits[:at] + str(chance.randrange(10)) + digits[at + 1:]
        number = library.parse(f"+{example.country_code}{changed}")
        if library.is_valid_number(number):
            yield number


for region in sorted(library.SUPPORTED_REGIONS):
    for type_ in sorted(library.supported_types_for_region(region)):
        for number in variations(library.example_number_for_type(region, type_)):
            zones = timezone.time_zones_for_geographical_number(number)
            print(region, library.format_number(number, Format.E164),
                  KINDS.get(library.number_type(number), "fixed"),
                  zones[0] if len(zones) == 1 and zones[0] != timezone.UNKNOWN_TIMEZONE else "-",
                  library.format_number(number, Format.NATIONAL), sep="\t")
