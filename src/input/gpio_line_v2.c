/* libgpiod 2. */
#include "gpio_line.h"

#if LIBGPIOD_MAJOR >= 2

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <gpiod.h>
#include <stdlib.h>

struct library_line {
    struct gpio_line line;
    struct gpiod_line_request *request;
    struct gpiod_edge_event_buffer *events;
};

bool gpio_chip_describe(const char *path, char label[GPIO_LABEL_BYTES], unsigned *line_count)
{
    struct gpiod_chip *chip = gpiod_chip_open(path);
    struct gpiod_chip_info *info = chip ? gpiod_chip_get_info(chip) : NULL;
    int problem = errno;
    bool is_described = info != NULL;
    if (info) {
        text_copy(label, GPIO_LABEL_BYTES, gpiod_chip_info_get_label(info));
        *line_count = (unsigned)gpiod_chip_info_get_num_lines(info);
    }
    gpiod_chip_info_free(info);
    gpiod_chip_close(chip);
    errno = problem;
    return is_described;
}

static struct gpiod_line_request *request_edges(const char *chip_path, unsigned offset)
{
    struct gpiod_line_settings *settings = gpiod_line_settings_new();
    struct gpiod_line_config *lines = gpiod_line_config_new();
    struct gpiod_request_config *config = gpiod_request_config_new();
    struct gpiod_chip *chip = settings && lines && config ? gpiod_chip_open(chip_path) : NULL;
    struct gpiod_line_request *request = NULL;
    if (chip) {
        gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
        gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_BOTH);
        gpiod_request_config_set_consumer(config, GPIO_CONSUMER);
        gpiod_request_config_set_event_buffer_size(config, GPIO_MOST_EDGES);
        if (gpiod_line_config_add_line_settings(lines, &offset, 1, settings) == 0)
            request = gpiod_chip_request_lines(chip, config, lines);
    }
    int problem = errno;
    gpiod_chip_close(chip);
    gpiod_request_config_free(config);
    gpiod_line_config_free(lines);
    gpiod_line_settings_free(settings);
    errno = problem;
    return request;
}

struct gpio_line *gpio_line_open(const char *chip_path, unsigned offset)
{
    struct library_line *own = calloc(1, sizeof *own);
    if (own && (own->events = gpiod_edge_event_buffer_new(GPIO_MOST_EDGES)) &&
        (own->request = request_edges(chip_path, offset))) {
        own->line = (struct gpio_line){gpiod_line_request_get_fd(own->request), GPIO_MOST_EDGES};
        fcntl(own->line.descriptor, F_SETFL, O_NONBLOCK);
        return &own->line;
    }
    int problem = errno;
    if (own)
        gpio_line_close(&own->line);
    errno = problem;
    return NULL;
}

int gpio_line_read(struct gpio_line *line, struct pin_edge *edges)
{
    struct library_line *own = (struct library_line *)line;
    int count = gpiod_line_request_read_edge_events(own->request, own->events, GPIO_MOST_EDGES);
    for (int i = 0; i < count; i++) {
        struct gpiod_edge_event *event =
            gpiod_edge_event_buffer_get_event(own->events, (unsigned long)i);
        edges[i] = (struct pin_edge){(int64_t)gpiod_edge_event_get_timestamp_ns(event),
                                     (uint32_t)gpiod_edge_event_get_line_seqno(event),
                                     gpiod_edge_event_get_event_type(event) ==
                                         GPIOD_EDGE_EVENT_RISING_EDGE};
    }
    return count;
}

void gpio_line_close(struct gpio_line *line)
{
    struct library_line *own = (struct library_line *)line;
    gpiod_line_request_release(own->request);
    gpiod_edge_event_buffer_free(own->events);
    free(own);
}

#endif
