/* What the files of the input runner share. */
#ifndef APP_INPUT_RUNNER_PARTS_H
#define APP_INPUT_RUNNER_PARTS_H

#include "app/input_runner.h"
#include "app/spectrum_log.h"
#include "base/queue.h"

#include <pthread.h>

#define PARCEL_BYTES 16384

/* What goes from the reader to the worker. */
struct parcel {
    enum { PARCEL_BLOCK, PARCEL_FLUSH, PARCEL_END } kind;
    struct input_block block; /* its data is in `bytes` */
    _Alignas(16) uint8_t bytes[PARCEL_BYTES];
};

enum runner_state { RUNNER_OPENING, RUNNER_OK, RUNNER_FAILED, RUNNER_ENDED };

/* What the threads tell each other, and the status. */
struct runner_board {
    /* From callers */
    struct tuning wanted;
    bool has_new_frequency, has_new_gain, has_new_ppm;
    enum capture_mode capture_mode;
    int64_t spectrum_until_ms;

    /* From the reader; the state and problem are the worker's once the input is over */
    enum runner_state state;
    struct input_error problem;
    char device[sizeof((struct input *)0)->description];
    struct tuning tuning;
    bool is_hopping;
    uint64_t reopens, dropped, malformed;

    /* From the worker */
    bool is_over;
    struct sample_stream stream;
    struct listener_stats stats;
    double clipping;
    uint64_t captures;
    struct error capture_error;
    struct spectrum_log spectrum;
};

struct input_runner {
    struct input_runner_settings settings;
    struct input_runner_sink sink;
    int64_t start_ms; /* of a recording with no times of its own */
    struct queue *parcels;
    struct queue *stop; /* never holds an item; closing it ends every wait on it */
    struct runner_reader *reader;
    struct runner_worker *worker;
    pthread_t reader_thread, worker_thread;
    pthread_mutex_t stop_lock; /* guards the two below */
    bool has_reader_thread, has_worker_thread;
    pthread_mutex_t lock; /* guards the board */
    struct runner_board board;
};

/* For free(). */
struct runner_reader *runner_reader_new(struct input_runner *runner);
void *runner_reader_run(void *reader);

struct runner_worker *runner_worker_new(struct input_runner *runner, struct error *err);
void runner_worker_free(struct runner_worker *worker); /* accepts NULL */
void *runner_worker_run(void *worker);

#endif
