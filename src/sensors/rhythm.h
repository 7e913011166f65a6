/* A sensor's period, learned from the gaps between its transmissions, some of which are lost. */
#ifndef SENSORS_RHYTHM_H
#define SENSORS_RHYTHM_H

#include "base/common.h"

#define RHYTHM_GAPS 32

struct rhythm {
    size_t count;
    int32_t gaps_ms[RHYTHM_GAPS]; /* the newest first */
    /* These follow from the gaps, and are 0 without any. */
    int64_t period_ms;
    int64_t usual_gap_ms; /* longer than the period where many are lost */
};

/* Adds a gap, and returns how many transmissions were missed in it. */
unsigned rhythm_learn(struct rhythm *rhythm, int64_t gap_ms);
unsigned rhythm_missed(int64_t period_ms, int64_t gap_ms);
/* The share of expected transmissions received, counting the silence since the last. */
double rhythm_reception_pct(const struct rhythm *rhythm, int64_t period_ms, int64_t silence_ms);

#endif
