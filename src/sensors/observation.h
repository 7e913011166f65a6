/* A reading in the words of states: one name for one meaning, whatever its protocol calls it. */
#ifndef SENSORS_OBSERVATION_H
#define SENSORS_OBSERVATION_H

#include "model/quantity.h"
#include "profile.h"

struct observed {
    const char *key;
    const struct quantity *quantity; /* NULL if the table lacks it */
    double number;
    const char *text; /* NULL for a number */
    bool is_implied;  /* holds unless the sensor has lately said otherwise */
};

/* Points into its reading. */
struct observation {
    const struct reading *reading;
    bool is_press;
    bool has_just_started; /* the sensor says that its batteries are new */
    uint64_t hash;         /* the same for every copy of a transmission */
    size_t count;
    struct observed values[READING_VALUES + 1];
};

/* For a model that no protocol knows, this also improves the guess in `profile`. */
void observation_make(struct observation *observation, const struct reading *reading,
                      struct profile *profile);

/* A frame that only tells the time. It may lack the channel, and would pass for a second sensor. */
bool observation_is_only_a_clock(const struct reading *reading);

/* The payload of a press, but for its type and time. */
json_t *observation_press(const struct observation *observation, const struct profile *profile);

#endif
