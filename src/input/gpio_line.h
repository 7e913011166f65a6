/* One GPIO line's edges, through whichever libgpiod the program was built with. Failures set errno.
 */
#ifndef INPUT_GPIO_LINE_H
#define INPUT_GPIO_LINE_H

#include "input/pin_edges.h"

#define GPIO_CONSUMER "radio2mqtt"
#define GPIO_LABEL_BYTES 32
#define GPIO_MOST_EDGES 1024 /* the longest queue that the kernel grants */

/* The library's own struct begins with this one. */
struct gpio_line {
    int descriptor; /* readable when edges wait; it does not block */
    size_t queue_edges;
};

bool gpio_chip_describe(const char *path, char label[GPIO_LABEL_BYTES], unsigned *line_count);

struct gpio_line *gpio_line_open(const char *chip_path, unsigned offset);
/* Returns the count, `queue_edges` at most, or -1. */
int gpio_line_read(struct gpio_line *line, struct pin_edge *edges);
void gpio_line_close(struct gpio_line *line);

#endif
