/* phrases.h - the fixed sentences of a spoken call, in the languages that the centre speaks. */
#pragma once

enum spoken_language { SPOKEN_FRENCH, SPOKEN_ENGLISH, SPOKEN_MANDARIN, SPOKEN_LANGUAGE_COUNT };

/* The keys that the sentences name. */
enum { KEY_CONFIRM = '1', KEY_REPEAT = '2', KEY_DECLINE = '9' };

enum spoken_phrase {
    SAY_HELLO,
    SAY_AGAIN,
    SAY_MENU,
    SAY_THANKS,
    SAY_NEXT,
    SAY_DECLINE_AGAIN,
    SAY_DECLINED,
    SAY_GOODBYE,
    SAY_PROMPT_COUNT, /* any call may need those above */
    SAY_NOT_ENROLLED = SAY_PROMPT_COUNT,
    SAY_COUNT,
};

/* From "fr" or "zh"; anything else is English. */
enum spoken_language spoken_language(const char *code);
const char *spoken_phrase(enum spoken_language language, enum spoken_phrase phrase);
