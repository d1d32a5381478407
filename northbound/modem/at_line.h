/* at_line.h - cuts what a modem says into lines, and tells what each is (V.250 5.7, TS 27.005).
 * No I/O and no heap. */
#pragma once
#include "gateway/base/reader.h"

enum { AT_LINE_MAX = 512, AT_ARGUMENTS_MAX = 9, AT_NO_NUMBER = -1 };

enum at_kind {
    AT_OK,
    AT_ERROR,  /* ERROR, +CMS ERROR or +CME ERROR */
    AT_PROMPT, /* the modem waits for a PDU */
    AT_RESULT, /* +NAME: arguments, whether asked for or not */
    AT_HEX,    /* nothing but hexadecimal digits */
    AT_ECHO,   /* of a command or a PDU of ours */
    AT_OTHER,
};

struct at_line {
    enum at_kind kind;
    /* Trimmed, and cut at AT_LINE_MAX. What is not printable ASCII has become '?'. */
    char text[AT_LINE_MAX + 1];
};

struct at_splitter { /* zeroed at first */
    char text[AT_LINE_MAX];
    size_t len;
};

/* Consumes input up to the end of the next line. False when the input ends first. */
bool at_split(struct at_splitter *splitter, struct reader *input, struct at_line *out);

/* Whether the line is the result of this name, such as "+CMGS". */
bool at_is(const struct at_line *line, const char *name);
/* An argument by its position, without its quotes; "" when there is none. Returns out. */
char *at_text(const struct at_line *line, size_t position, char *out, size_t size);
/* AT_NO_NUMBER unless the argument is a decimal number without quotes. */
int at_number(const struct at_line *line, size_t position);
/* The same for the last argument, which follows a name that some modems leave out. */
int at_last_number(const struct at_line *line);
