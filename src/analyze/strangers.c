#include "analyze/analysis.h"

#include <stdlib.h>

static bool has_burst_like(const struct specimen *capture, const struct coding_guess *coding)
{
    for (size_t i = 0; i < capture->burst_count; i++) {
        struct coding_guess guess = coding_of_burst(&capture->bursts[i]);
        if (coding_is_alike(&guess, coding))
            return true;
    }
    return false;
}

size_t analysis_drop_strangers(struct specimen *captures, size_t count,
                               const struct known_values *known)
{
    struct specimen *named = malloc(count * sizeof *named); /* they only borrow the pulses */
    size_t named_count = 0, agreeing = 0, kept = 0;
    for (size_t c = 0; c < count && named; c++)
        if (known_values_find(known, captures[c].name))
            named[named_count++] = captures[c];
    struct coding_guess coding = {0};
    if (named_count > 0 && named_count < count)
        coding = coding_of_captures(named, named_count, &agreeing);
    free(named);
    for (size_t c = 0; c < count; c++) {
        if (!agreeing || known_values_find(known, captures[c].name) ||
            has_burst_like(&captures[c], &coding))
            captures[kept++] = captures[c];
        else
            specimen_clear(&captures[c]);
    }
    return kept;
}
