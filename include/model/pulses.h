/* A signal as times on and off: what the radio path, a pin and a pulse file all give. */
#ifndef MODEL_PULSES_H
#define MODEL_PULSES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum modulation { MODULATION_OOK, MODULATION_FSK };

/* The sureness of a level that nothing measured, such as a pin's. */
#define PULSE_SURE 40.0f

/* In FSK the mark is the higher tone. A sureness is a log-likelihood ratio in nats, for the least
 * certain stretch of the mark or gap: 0 is a coin toss, and PULSE_SURE the most. */
struct pulse {
    float mark_us, gap_us;
    float mark_sureness, gap_sureness;
};

/* One reading of one burst. The last gap of an OOK train is the silence after it; an FSK train that
 * begins on the lower tone begins with a mark of 0. */
struct pulse_train {
    const struct pulse *pulses;
    size_t count;
    enum modulation modulation;
    int64_t start_us;    /* of the first mark, from the start of the stream */
    double frequency_hz; /* 0 if the tuning is unknown */
    float offset_hz;     /* of the carrier from the tuning */
    float deviation_hz;  /* FSK */
    float snr_db;        /* carrier over the noise in 250 kHz; NAN if unknown */
    float blur_us;       /* the filter's length: shorter marks and gaps are lost */
    /* Above 1, the train is the mean of so many repeats, and its frames are not independent. */
    unsigned folded_copies;
    float fold_period_us; /* then, it repeats itself after this long */
    /* More may have been sent just before the first mark, or after the last. */
    bool is_cut_before, is_cut_after;
    float opening_sureness; /* of the silence before the first mark; 0 if nothing measured it */
    bool may_be_one_tone;   /* an OOK train of a burst that also has the shape of FSK */
    bool is_partial;        /* the burst goes on, and will be given again whole */
};

static inline bool pulse_train_ends_whole(const struct pulse_train *train)
{
    return !train->is_partial && !train->is_cut_after;
}

#endif
