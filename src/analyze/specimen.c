#include "analyze/specimen.h"

#include <stdlib.h>
#include <string.h>

#define CLOSING_SILENCE_US 100000

static struct pulse *add_copy(struct specimen *specimen, const struct pulse_train *train)
{
    size_t count = MIN_OF(train->count, SPECIMEN_PULSES - specimen->pulse_count);
    struct pulse *pulses =
        count && specimen->burst_count < SPECIMEN_BURSTS ? malloc(count * sizeof *pulses) : NULL;
    specimen->is_cut |= count < train->count || (count && !pulses);
    if (!pulses)
        return NULL;
    struct pulse_train *burst = &specimen->bursts[specimen->burst_count++];
    *burst = *train;
    burst->pulses = memcpy(pulses, train->pulses, count * sizeof *pulses);
    burst->count = count;
    specimen->pulse_count += count;
    return pulses;
}

void specimen_add(struct specimen *specimen, const struct pulse_train *train)
{
    add_copy(specimen, train);
}

void specimen_add_inverted(struct specimen *specimen, const struct pulse_train *train)
{
    struct pulse *pulses = add_copy(specimen, train);
    for (size_t i = 0; pulses && i < specimen->bursts[specimen->burst_count - 1].count; i++) {
        const struct pulse *from = &train->pulses[i];
        pulses[i] = (struct pulse){from->gap_us,
                                   i + 1 < train->count ? from[1].mark_us : CLOSING_SILENCE_US,
                                   PULSE_SURE, PULSE_SURE};
    }
}

void specimen_clear(struct specimen *specimen)
{
    for (size_t i = 0; i < specimen->burst_count; i++)
        free((void *)specimen->bursts[i].pulses);
    *specimen = (struct specimen){.name = specimen->name};
}
