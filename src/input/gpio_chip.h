/* Finds the GPIO chip that a user means. Chips' numbers change with the board and the kernel, and
 * their labels do not. */
#ifndef INPUT_GPIO_CHIP_H
#define INPUT_GPIO_CHIP_H

#include "gpio_line.h"

struct gpio_chip {
    char path[256];
    char label[GPIO_LABEL_BYTES];
    unsigned line_count;
};

/* `wanted` is a path, a name such as gpiochip0, its number, or a label. NULL is the header of a
 * Raspberry Pi, or else the only chip. */
bool gpio_chip_find(const char *wanted, struct gpio_chip *chip, struct input_error *err);

#endif
