#include "repeats.h"

#include <stdlib.h>
#include <string.h>

/* Clocks that are set agree this well, and rtl_433 gives whole seconds. */
#define SAME_STAMP_MS 1000

static bool is_same_transmission(const struct transmission *known, bool is_newest,
                                 const struct hearing *hearing, const struct repeat_rule *rule)
{
    if (known->hash != hearing->hash)
        return false;
    /* With a newer one known, this may as well be the door opening a second time. */
    int64_t gap_ms = is_newest ? rule->shared_gap_ms : rule->shared_gap_ms / 2;
    if (llabs(hearing->time_ms - known->last_ms) <= gap_ms)
        return true;
    /* A receiver whose network stalled reports late, but stamps the true time. */
    return known->stamp_wall_ms != 0 &&
           llabs(hearing->stamp_wall_ms - known->stamp_wall_ms) <= SAME_STAMP_MS;
}

bool repeats_is_new(struct repeats *repeats, const struct hearing *hearing,
                    const struct repeat_rule *rule)
{
    /* Each receiver reports in order, so it can only be catching up on what followed its last. */
    unsigned bit = 1u << hearing->receiver;
    size_t own = 0;
    while (own < repeats->count && !(repeats->latest[own].receivers & bit))
        own++;

    struct transmission *last = own < repeats->count ? &repeats->latest[own] : NULL;
    if (last && last->hash == hearing->hash &&
        llabs(hearing->time_ms - last->last_ms) <= rule->own_gap_ms) {
        if (rule->can_be_held)
            last->last_ms = MAX_OF(last->last_ms, hearing->time_ms);
        return false;
    }
    for (size_t i = own; i-- > 0;) {
        if (is_same_transmission(&repeats->latest[i], i == 0, hearing, rule)) {
            repeats->latest[i].receivers |= bit;
            return false;
        }
    }
    repeats->count = MIN_OF(repeats->count + 1, TRANSMISSIONS_KEPT);
    memmove(&repeats->latest[1], &repeats->latest[0], (repeats->count - 1) * sizeof *last);
    repeats->latest[0] =
        (struct transmission){hearing->hash, hearing->time_ms, hearing->stamp_wall_ms, bit};
    return true;
}
