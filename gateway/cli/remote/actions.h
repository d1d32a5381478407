/* actions.h - what `smcgw tenant`, `smcgw key` and their kin can do: each action is one route. */
#pragma once

enum action_input {
    INPUT_NONE,
    INPUT_QUERY,  /* FIELD=VALUE arguments go in the query */
    INPUT_BODY,   /* they go in a JSON body */
    INPUT_NAME,   /* the same, after a first argument that is the body's `name`... */
    INPUT_NUMBER, /* ...or its `number`... */
    INPUT_LABEL,  /* ...or its `label` */
    INPUT_FILTER, /* a body that selects messages, which are counted first; see steer.h */
    INPUT_CSV,    /* the argument is a spreadsheet's file */
    INPUT_JSON,   /* it is a file that holds the whole body */
};

struct action {
    const char *command, *verb;
    const char *usage;            /* its arguments, for --help */
    const char *method, *pattern; /* each {parameter} takes an argument */
    enum action_input input;
    const char *list, *columns; /* the member of the answer to show as a table, or NULL */
    const char *example;        /* what follows the verb, or NULL */
};

/* A command's actions stand together. The table ends with a NULL command. */
extern const struct action actions[];
