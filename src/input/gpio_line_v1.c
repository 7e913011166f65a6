/* libgpiod 1.6. It speaks the kernel's first interface, which queues 16 edges and hides their loss,
 * so the line is asked for through the second where the kernel has that (from Linux 5.10). */
#include "gpio_line.h"

#if LIBGPIOD_MAJOR == 1

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <gpiod.h>
#include <linux/gpio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define FIRST_QUEUE_EDGES 16

struct library_line {
    struct gpio_line line;
    struct gpiod_chip *chip;
    struct gpiod_line *handle; /* NULL with the second interface */
    struct gpio_v2_line_event events[GPIO_MOST_EDGES];
};

bool gpio_chip_describe(const char *path, char label[GPIO_LABEL_BYTES], unsigned *line_count)
{
    struct gpiod_chip *chip = gpiod_chip_open(path);
    if (!chip)
        return false;
    text_copy(label, GPIO_LABEL_BYTES, gpiod_chip_label(chip));
    *line_count = gpiod_chip_num_lines(chip);
    gpiod_chip_close(chip);
    return true;
}

static bool request_long_queue(struct library_line *own, const char *chip_path, unsigned offset)
{
    struct gpio_v2_line_request request = {
        .offsets = {offset},
        .consumer = GPIO_CONSUMER,
        .config.flags = GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING |
                        GPIO_V2_LINE_FLAG_EDGE_FALLING,
        .num_lines = 1,
        .event_buffer_size = GPIO_MOST_EDGES,
    };
    int chip = open(chip_path, O_RDWR | O_CLOEXEC);
    if (chip < 0)
        return false;
    bool is_granted = ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request) == 0 && request.fd > 0;
    close(chip);
    own->line = (struct gpio_line){request.fd, GPIO_MOST_EDGES};
    return is_granted;
}

static bool request_short_queue(struct library_line *own, unsigned offset)
{
    own->handle = gpiod_chip_get_line(own->chip, offset);
    if (!own->handle || gpiod_line_request_both_edges_events(own->handle, GPIO_CONSUMER) != 0)
        return false;
    own->line = (struct gpio_line){gpiod_line_event_get_fd(own->handle), FIRST_QUEUE_EDGES};
    return true;
}

struct gpio_line *gpio_line_open(const char *chip_path, unsigned offset)
{
    struct library_line *own = calloc(1, sizeof *own);
    if (own && (own->chip = gpiod_chip_open(chip_path)) &&
        (request_long_queue(own, chip_path, offset) || request_short_queue(own, offset))) {
        fcntl(own->line.descriptor, F_SETFL, O_NONBLOCK);
        return &own->line;
    }
    int problem = errno;
    if (own && own->chip)
        gpiod_chip_close(own->chip);
    free(own);
    errno = problem;
    return NULL;
}

static int read_long_queue(struct library_line *own, struct pin_edge *edges)
{
    ssize_t size = read(own->line.descriptor, own->events, sizeof own->events);
    if (size == 0)
        errno = EIO;
    int count = size > 0 ? (int)((size_t)size / sizeof own->events[0]) : -1;
    for (int i = 0; i < count; i++)
        edges[i] =
            (struct pin_edge){(int64_t)own->events[i].timestamp_ns, own->events[i].line_seqno,
                              own->events[i].id == GPIO_V2_LINE_EVENT_RISING_EDGE};
    return count;
}

int gpio_line_read(struct gpio_line *line, struct pin_edge *edges)
{
    struct library_line *own = (struct library_line *)line;
    if (!own->handle)
        return read_long_queue(own, edges);
    struct gpiod_line_event events[FIRST_QUEUE_EDGES];
    int count = gpiod_line_event_read_multiple(own->handle, events, FIRST_QUEUE_EDGES);
    for (int i = 0; i < count; i++)
        edges[i] = (struct pin_edge){events[i].ts.tv_sec * 1000000000LL + events[i].ts.tv_nsec, 0,
                                     events[i].event_type == GPIOD_LINE_EVENT_RISING_EDGE};
    return count;
}

void gpio_line_close(struct gpio_line *line)
{
    struct library_line *own = (struct library_line *)line;
    if (!own->handle)
        close(line->descriptor);
    gpiod_chip_close(own->chip);
    free(own);
}

#endif
