/* Simulated sensors on a noisy band, heard through the whole radio path. */
#ifndef SUPPORT_LISTENING_H
#define SUPPORT_LISTENING_H

#include "hearing.h"
#include "radio/receiver.h"
#include "simulate/air.h"

struct listening {
    struct air_config band;
    struct air *air;
    struct receiver *receiver;
    struct hearing *hearing;
    size_t block_samples;
    size_t trains; /* that the receiver has offered */
};

/* A sensor is written as an example's `expect`: "Nexus-TH id=7 temperature_C=21.5". */
struct reading sensor_reading(const char *sensor);

struct listening *listening_new(struct air_config band, bool is_prompt);
void listening_free(struct listening *listening);

/* The emission's start counts from now. 0 repeats are as many as the protocol has. */
void listening_send(struct listening *listening, const char *sensor, unsigned repeats,
                    struct emission emission);
/* The same for a keying, which it frees. */
void listening_key(struct listening *listening, struct keying *keying, struct emission emission);
void listening_run(struct listening *listening, double seconds);
/* Runs until all that was sent is over and read. */
void listening_finish(struct listening *listening);

/* How many of the readings so far are that sensor's, with all its values. */
size_t listening_count(const struct listening *listening, const char *sensor);

#endif
