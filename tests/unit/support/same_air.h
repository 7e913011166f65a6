/* SAME bursts as real encoders send them, faults included, and a record of what a receiver hears.
 */
#ifndef SUPPORT_SAME_AIR_H
#define SUPPORT_SAME_AIR_H

#include "same/receiver.h"

#define TORNADO "ZCZC-WXR-TOR-039173-039051-139069+0030-1591829-KCLE/NWS-"

enum encoder_phase {
    PHASE_CLOCKED,     /* the tones are as far off as the bit rate */
    PHASE_RESET,       /* true tones, begun anew in each bit */
    PHASE_CONTINUOUS,  /* true tones, each bit going on from the last */
    PHASE_OSCILLATORS, /* a switch between two that run freely */
    PHASE_RANDOM,
};

/* Audio being put together. All but the rate may start as zero. */
struct tape {
    double rate_hz;
    double rate_error;
    enum encoder_phase phase;
    double mark_db;     /* over space */
    int preamble_bytes; /* 0 for the usual 16 */
    float *samples;
    size_t count;
};

void tape_silence(struct tape *tape, double duration_s);
void tape_burst(struct tape *tape, const char *text);
/* So many copies, each with a second of silence after it. */
void tape_bursts(struct tape *tape, const char *text, int copies);
void tape_tones(struct tape *tape, double first_hz, double second_hz, double duration_s);
void tape_add_noise(struct tape *tape, double ebn0_db, uint64_t seed);

struct heard {
    size_t counts[ALERT_SIGNAL_STATION + 1];
    struct alert_signal latest[ALERT_SIGNAL_STATION + 1]; /* without their pointers */
    char headers[8][ALERT_HEADER_SIZE];
    double frequencies_hz[8];
    double fed_s, header_at_s; /* how much had been fed when the latest header came */
};

struct same_sink heard_sink(struct heard *heard);

/* Plays the tape to a new receiver, and frees its samples. */
struct heard tape_play(struct tape *tape);

#endif
