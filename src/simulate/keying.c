#include "simulate/keying.h"

#include "base/random.h"

#include <stdlib.h>

void keying_free(struct keying *keying)
{
    free(keying->stretches);
    *keying = (struct keying){0};
}

void keying_add(struct keying *keying, enum key_state state, double duration_us)
{
    if (duration_us <= 0)
        return;
    if (keying->count && keying->stretches[keying->count - 1].state == state) {
        keying->stretches[keying->count - 1].duration_us += (float)duration_us;
        return;
    }
    if (keying->count == keying->capacity) {
        size_t capacity = keying->capacity ? 2 * keying->capacity : 256;
        struct stretch *grown = realloc(keying->stretches, capacity * sizeof *grown);
        if (!grown) {
            keying->is_incomplete = true;
            return;
        }
        keying->stretches = grown;
        keying->capacity = capacity;
    }
    keying->stretches[keying->count++] = (struct stretch){state, (float)duration_us};
}

double keying_duration_us(const struct keying *keying)
{
    double duration_us = 0;
    for (size_t i = 0; i < keying->count; i++)
        duration_us += keying->stretches[i].duration_us;
    return duration_us;
}

void keying_distort(struct keying *keying, double clock_factor, double mark_growth_us,
                    double jitter_us, uint64_t seed)
{
    struct random random = {seed};
    double start_shift_us = 0;
    for (size_t i = 0; i < keying->count; i++) {
        struct stretch *stretch = &keying->stretches[i];
        double end_shift_us =
            jitter_us * random_normal(&random) + (stretch->state == KEY_HIGH ? mark_growth_us : 0);
        double duration_us = stretch->duration_us * clock_factor + end_shift_us - start_shift_us;
        stretch->duration_us = (float)MAX_OF(duration_us, 1);
        start_shift_us = end_shift_us;
    }
}

size_t keying_to_pulses(const struct keying *keying, struct pulse *pulses, size_t capacity)
{
    size_t count = 0;
    for (size_t i = 0; i < keying->count; i++) {
        const struct stretch *stretch = &keying->stretches[i];
        if (stretch->state == KEY_HIGH || (count == 0 && stretch->state == KEY_LOW)) {
            if (count == capacity)
                break;
            pulses[count++] = (struct pulse){0, 0, PULSE_SURE, PULSE_SURE};
        }
        if (stretch->state == KEY_HIGH)
            pulses[count - 1].mark_us = stretch->duration_us;
        else if (count)
            pulses[count - 1].gap_us += stretch->duration_us;
    }
    return count;
}
