#include "analyze/lengths.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int compare_floats(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static int compare_classes(const void *a, const void *b)
{
    return compare_floats(&((const struct length_class *)a)->mean_us,
                          &((const struct length_class *)b)->mean_us);
}

float median_of(float *values, size_t count)
{
    if (count == 0)
        return 0;
    qsort(values, count, sizeof *values, compare_floats);
    return values[count / 2];
}

/* Jitter is partly a share of the length, and partly the receiver's own. */
static float reach_us(float duration_us)
{
    return 0.12f * duration_us + MIN_OF(0.2f * duration_us, 45);
}

/* The middle of the narrow range that holds the most durations. */
static float densest(const float *sorted_us, size_t count)
{
    size_t best_first = 0, best_count = 0;
    for (size_t first = 0, end = 0; first < count; first++) {
        while (end < count &&
               sorted_us[end] <= sorted_us[first] + 1.5f * reach_us(sorted_us[first]))
            end++;
        if (end - first > best_count) {
            best_first = first;
            best_count = end - first;
        }
    }
    return sorted_us[best_first + best_count / 2];
}

struct lengths lengths_find(float *durations_us, size_t count)
{
    struct lengths lengths = {0};
    median_of(durations_us, count);
    for (int tries = 0; count && lengths.count < LENGTH_CLASSES && tries < 3 * LENGTH_CLASSES;
         tries++) {
        float middle_us = densest(durations_us, count), sum_us = 0;
        size_t first = 0, end;
        while (durations_us[first] < middle_us - reach_us(middle_us))
            first++;
        for (end = first; end < count && durations_us[end] <= middle_us + reach_us(middle_us);
             end++)
            sum_us += durations_us[end];
        /* The few that lie just outside a large class are its tail. */
        unsigned near = lengths_classify(&lengths, middle_us);
        if (near == LENGTH_CLASSES || (end - first) * 8 > lengths.classes[near].count)
            lengths.classes[lengths.count++] =
                (struct length_class){sum_us / (float)(end - first), durations_us[first],
                                      durations_us[end - 1], end - first};
        memmove(durations_us + first, durations_us + end, (count - end) * sizeof *durations_us);
        count -= end - first;
    }
    qsort(lengths.classes, lengths.count, sizeof lengths.classes[0], compare_classes);
    return lengths;
}

unsigned lengths_classify(const struct lengths *lengths, float duration_us)
{
    unsigned nearest = LENGTH_CLASSES;
    float least = 1.6f;
    for (unsigned i = 0; i < lengths->count; i++) {
        float mean_us = lengths->classes[i].mean_us;
        float reaches = fabsf(duration_us - mean_us) / (reach_us(mean_us) + 1);
        if (reaches < least) {
            least = reaches;
            nearest = i;
        }
    }
    return nearest;
}
