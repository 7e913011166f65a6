/* A receiver module on a GPIO pin, timed by the kernel. */
#include "backends.h"
#include "base/clock.h"
#include "gpio_chip.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Waking for each edge of an idle module's noise would cost more than decoding it. So the kernel's
 * queue is left to fill for as long as 40,000 edges a second would take to fill it, or less. */
#define NAP_NS_PER_QUEUED_EDGE 25000
#define LONGEST_NAP_NS 10000000
#define GATHER_MS 40
#define LEVELS_IN_BLOCK 2048
#define UNWIRED_MS 60000

struct pin {
    struct input input;
    const struct input_settings *settings;
    struct log *log;
    struct gpio_line *line;
    int64_t opened_ms, accounted_ms;
    bool has_advised;
    int64_t full_until_ns; /* when a queue that hides its losses was emptied while full, or 0 */
    struct pin_edges edges;
    struct level_batch batch;
    struct pin_edge queued[GPIO_MOST_EDGES];
    int32_t levels_us[LEVELS_IN_BLOCK + GPIO_MOST_EDGES * PIN_MOST_LEVELS_PER_EDGE];
};

static int64_t steady_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* Returns the count of edges, or -1. */
static int take_edges(struct pin *pin)
{
    int64_t read_ns = steady_ns();
    int count = gpio_line_read(pin->line, pin->queued);
    if (count <= 0)
        return count == 0 || errno == EAGAIN || errno == EINTR ? 0 : -1;
    /* What came between the last edge of a full queue and our read was dropped unseen. */
    pin->queued[0].may_follow_loss =
        pin->full_until_ns && pin->queued[0].time_ns >= pin->full_until_ns;
    const struct pin_edge *last = &pin->queued[count - 1];
    bool was_full = (size_t)count == pin->line->queue_edges && !last->sequence;
    pin->full_until_ns = was_full && last->time_ns < read_ns ? read_ns : 0;
    for (int i = 0; i < count; i++)
        pin_edges_add(&pin->edges, &pin->queued[i], &pin->batch);
    return count;
}

/* Returns whether any edge came, or -1. */
static int gather(struct pin *pin, int wait_ms)
{
    struct timespec nap = {
        .tv_nsec = (long)MIN_OF(pin->line->queue_edges * NAP_NS_PER_QUEUED_EDGE, LONGEST_NAP_NS)};
    struct pollfd watch = {.fd = pin->line->descriptor, .events = POLLIN};
    int64_t until_ms = clock_steady_ms() + MIN_OF(wait_ms, GATHER_MS);
    bool has_edges = false;
    for (;;) {
        int count = take_edges(pin);
        if (count < 0)
            return has_edges ? 1 : -1; /* the next call meets the failure again */
        has_edges |= count > 0;
        int64_t now_ms = clock_steady_ms();
        if (count)
            pin->accounted_ms = now_ms;
        if (now_ms >= until_ms || pin->batch.block.count >= LEVELS_IN_BLOCK)
            return has_edges;
        if (!count)
            poll(&watch, 1, (int)(until_ms - now_ms));
        else if ((size_t)count < pin->line->queue_edges)
            nanosleep(&nap, NULL);
    }
}

static void advise_if_unwired(struct pin *pin, int64_t now_ms)
{
    if (pin->has_advised || pin->edges.has_begun || now_ms - pin->opened_ms < UNWIRED_MS)
        return;
    pin->has_advised = true;
    log_warning(
        pin->log,
        "input \"%s\": line %d has not changed for a minute, though most modules give noise "
        "all the time; check the wiring, and that line: is the GPIO number, not the pin's",
        pin->settings->name, pin->settings->line);
}

static enum input_result pin_read(struct input *input, struct input_block *block, int wait_ms,
                                  struct input_error *err)
{
    struct pin *pin = (struct pin *)input;
    int64_t start_ms = clock_steady_ms();
    int has_edges = gather(pin, wait_ms);
    if (has_edges < 0) {
        input_fail(err, CAUSE_LOST, "%s went away (%s)", input->description, strerror(errno));
        return INPUT_FAILED;
    }
    /* Only the time before this read is sure to have been empty. */
    if (!has_edges && start_ms - pin->accounted_ms >= GATHER_MS) {
        pin_edges_add_silence(&pin->edges, (start_ms - pin->accounted_ms) * 1000, &pin->batch);
        pin->accounted_ms = start_ms;
        advise_if_unwired(pin, start_ms);
    }
    input->lost = pin->edges.lost;
    input->malformed = pin->edges.doubled;
    if (!level_batch_take(&pin->batch, block))
        return INPUT_IDLE;
    block->is_silence = !has_edges;
    return INPUT_DATA;
}

static struct gpio_line *request(const struct gpio_chip *chip, int offset, struct input_error *err)
{
    if ((unsigned)offset >= chip->line_count) {
        input_fail(err, CAUSE_SETTINGS, "%s has lines 0 to %u, and no line %d", chip->label,
                   chip->line_count - 1, offset);
        return NULL;
    }
    struct gpio_line *line = gpio_line_open(chip->path, (unsigned)offset);
    if (!line && errno == EBUSY)
        input_fail(err, CAUSE_BUSY,
                   "line %d of %s is in use; gpioinfo shows by what. Stop that, or choose another",
                   offset, chip->label);
    else if (!line)
        input_fail(err, input_cause_of_errno(errno), "cannot watch line %d of %s: %s", offset,
                   chip->label, strerror(errno));
    return line;
}

static struct input *pin_open(const struct input_settings *settings, struct log *log,
                              struct input_error *err)
{
    struct gpio_chip chip;
    struct pin *pin = input_allocate(sizeof *pin, err);
    if (!pin || !gpio_chip_find(settings->chip, &chip, err) ||
        !(pin->line = request(&chip, settings->line, err))) {
        free(pin);
        return NULL;
    }
    pin->input.backend = &gpio_backend;
    pin->input.stall_advice = "check the module's power and wiring";
    snprintf(pin->input.description, sizeof pin->input.description, "line %d of %s", settings->line,
             chip.label);
    pin->settings = settings;
    pin->log = log;
    pin->opened_ms = pin->accounted_ms = clock_steady_ms();
    pin->batch = (struct level_batch){pin->levels_us,
                                      COUNT_OF(pin->levels_us),
                                      {.stream.frequency_hz = settings->tuning.frequency_hz}};
    return &pin->input;
}

static void pin_close(struct input *input)
{
    gpio_line_close(((struct pin *)input)->line);
    free(input);
}

const struct input_backend gpio_backend = {.open = pin_open, .read = pin_read, .close = pin_close};
