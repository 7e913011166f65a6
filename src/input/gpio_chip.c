#include "gpio_chip.h"

#include "base/text.h"

#include <errno.h>
#include <glob.h>
#include <string.h>
#include <strings.h>

#define CHIP_NAME "gpiochip"

/* Of the Pi 5, the Pi 4, and all before. */
static const char *const header_labels[] = {"pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835"};

static bool explain(const char *path, int problem, struct input_error *err)
{
    enum input_cause cause = input_cause_of_errno(problem);
    if (cause == CAUSE_PERMISSION)
        return input_fail(err, cause,
                          "no permission to open %s; add this user to its group (sudo usermod -aG "
                          "gpio $USER) and log in again",
                          path);
    if (problem == ENOTTY || problem == ENODEV)
        return input_fail(err, CAUSE_SETTINGS, "%s is not a GPIO chip; gpiodetect lists them",
                          path);
    return input_fail(err, cause, "cannot open %s: %s", path, strerror(problem));
}

static bool describe(const char *path, struct gpio_chip *chip)
{
    text_copy(chip->path, sizeof chip->path, path);
    return gpio_chip_describe(path, chip->label, &chip->line_count);
}

static bool is_wanted(const char *wanted, const struct gpio_chip *chip, bool is_only)
{
    if (wanted) {
        const char *name = strrchr(chip->path, '/') + 1;
        return strcasecmp(wanted, chip->label) == 0 || strcasecmp(wanted, name) == 0 ||
               strcmp(wanted, name + strlen(CHIP_NAME)) == 0;
    }
    for (size_t i = 0; i < COUNT_OF(header_labels); i++)
        if (strcmp(chip->label, header_labels[i]) == 0)
            return true;
    return is_only;
}

static bool search(const char *wanted, const glob_t *paths, struct gpio_chip *chip,
                   struct input_error *err)
{
    char present[400] = "";
    bool was_refused = false;
    for (size_t i = 0; i < paths->gl_pathc; i++) {
        if (!describe(paths->gl_pathv[i], chip)) {
            explain(chip->path, errno, err);
            was_refused = true;
        } else if (is_wanted(wanted, chip, paths->gl_pathc == 1)) {
            return true;
        } else {
            text_append(present, sizeof present, "%s%s", present[0] ? ", " : "", chip->label);
        }
    }
    if (was_refused)
        return false;
    if (wanted)
        return input_fail(err, CAUSE_ABSENT, "there is no GPIO chip \"%s\"; there are: %s", wanted,
                          present);
    return input_fail(err, CAUSE_SETTINGS,
                      "no chip is a Raspberry Pi's header; set chip: to one of %s", present);
}

bool gpio_chip_find(const char *wanted, struct gpio_chip *chip, struct input_error *err)
{
    if (wanted && strchr(wanted, '/'))
        return describe(wanted, chip) || explain(wanted, errno, err);
    glob_t paths = {0};
    bool is_found = glob("/dev/" CHIP_NAME "*", 0, NULL, &paths) == 0
                        ? search(wanted, &paths, chip, err)
                        : input_fail(err, CAUSE_ABSENT,
                                     "there is no GPIO chip here; a container needs --device "
                                     "/dev/gpiochip0");
    globfree(&paths);
    return is_found;
}
