/* A protocol run backwards: frames to what the transmitter does, stretch by stretch. */
#ifndef SIMULATE_KEYING_H
#define SIMULATE_KEYING_H

#include "base/error.h"
#include "decode/protocol.h"

/* OOK uses KEY_HIGH and KEY_OFF; FSK has both tones. */
enum key_state { KEY_OFF, KEY_LOW, KEY_HIGH };

struct stretch {
    enum key_state state;
    float duration_us;
};

/* Begins zeroed. Neighbouring stretches differ in state. */
struct keying {
    struct stretch *stretches;
    size_t count, capacity;
    enum modulation modulation;
    float deviation_hz;
    bool is_incomplete; /* memory ran out */
};

void keying_free(struct keying *keying);
void keying_add(struct keying *keying, enum key_state state, double duration_us);
double keying_duration_us(const struct keying *keying);

/* Adds one transmission: the frames in turn, `repeats` times (0 is as the protocol has it). */
void keying_add_frames(struct keying *keying, const struct protocol *protocol,
                       const struct bits *frames, size_t frame_count, unsigned repeats);
/* The same for a reading, by whichever of the settings' protocols can send it. NULL settings mean
 * the built-in ones. Returns that protocol, or NULL. */
struct decoder_settings;
const struct protocol *keying_add_reading(struct keying *keying,
                                          const struct decoder_settings *settings,
                                          const struct reading *reading, unsigned repeats,
                                          struct error *err);

/* As a real transmitter and receiver would: a clock that runs slow by the factor, marks that grow
 * at the cost of their gaps, and edges that jitter with this standard deviation. */
void keying_distort(struct keying *keying, double clock_factor, double mark_growth_us,
                    double jitter_us, uint64_t seed);

/* As a pin would give it; the lower tone is a gap. Returns the count, `capacity` at most. */
size_t keying_to_pulses(const struct keying *keying, struct pulse *pulses, size_t capacity);

#endif
