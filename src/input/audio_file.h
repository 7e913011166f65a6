/* Recordings of sound, for the file backend. */
#ifndef INPUT_AUDIO_FILE_H
#define INPUT_AUDIO_FILE_H

#include "input/input.h"

/* Opens what libsndfile reads, from a descriptor that can seek and that stands at its start. The
 * descriptor stays the caller's, and outlasts the input. */
struct input *audio_file_open(int descriptor, struct input_error *err);

#endif
