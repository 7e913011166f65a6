/* Converts the line that follows rtl_433's -X, its "flex decoder", into a description. */
#ifndef CONFIG_FLEX_H
#define CONFIG_FLEX_H

#include "base/error.h"
#include "decode/draft.h"

#define FLEX_BYTES_MOST 4096

struct flex_conversion {
    struct draft draft;
    char notes[1024]; /* what had to be assumed, a line each */
};

bool flex_convert(const char *line, struct flex_conversion *conversion, struct error *err);

#endif
