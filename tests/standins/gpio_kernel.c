/* Stands in for the kernel's GPIO devices, by LD_PRELOAD, under the real libgpiod 1.6 or 2.
 *
 * The chips are the links $STANDIN_GPIO/gpiochipN to /dev/null, each with its label in the file
 * label_gpiochipN. A request for a line is granted with the named pipe lineN, into which the test
 * writes the kernel's events; the file `granted` then holds the interface's version and the length
 * of the queue. With the file `old_kernel`, there is no second interface. A line without a pipe is
 * busy. */
#undef _FILE_OFFSET_BITS /* both forms of open() are defined here */
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#define LINES 54
#define NULL_NUMBERS "/sys/bus/gpio/devices/null/dev"
#define NULL_SUBSYSTEM "/sys/dev/char/1:3/subsystem"
#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

/* libgpiod opens a chip and asks about it on one thread. */
static _Thread_local char chip_name[64];

static const char *path_of(char path[PATH_MAX], const char *name, const char *end)
{
    snprintf(path, PATH_MAX, "%s/%s%s", getenv("STANDIN_GPIO"), name, end);
    return path;
}

int glob64(const char *pattern, int flags, int (*on_error)(const char *, int), glob64_t *found)
{
    char path[PATH_MAX];
    if (strcmp(pattern, "/dev/gpiochip*") == 0)
        pattern = path_of(path, "gpiochip", "*");
    return NEXT(glob64)(pattern, flags, on_error, found);
}

int access(const char *path, int mode)
{
    return strcmp(path, NULL_NUMBERS) == 0 ? 0 : NEXT(access)(path, mode);
}

char *realpath(const char *path, char *resolved)
{
    return strcmp(path, NULL_SUBSYSTEM) == 0 && !resolved ? strdup("/sys/bus/gpio")
                                                          : NEXT(realpath)(path, resolved);
}

static int open_with(const char *path, int flags, va_list rest)
{
    if (strcmp(path, NULL_NUMBERS) == 0) {
        int file = memfd_create("dev", MFD_CLOEXEC);
        return pwrite(file, "1:3\n", 4, 0) == 4 ? file : -1;
    }
    const char *name = strstr(path, "/gpiochip");
    if (name)
        snprintf(chip_name, sizeof chip_name, "%s", name + 1);
    bool has_mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
    return NEXT(open64)(path, flags, has_mode ? va_arg(rest, int) : 0);
}

int open(const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    int file = open_with(path, flags, rest);
    va_end(rest);
    return file;
}

int open64(const char *path, int flags, ...) __attribute__((alias("open")));

static int describe_chip(struct gpiochip_info *info)
{
    char path[PATH_MAX];
    *info = (struct gpiochip_info){.lines = LINES};
    snprintf(info->name, sizeof info->name, "%s", chip_name);
    FILE *file = fopen(path_of(path, "label_", chip_name), "re");
    bool has_label = file && fgets(info->label, sizeof info->label, file);
    if (file)
        fclose(file);
    errno = ENODEV;
    return has_label ? 0 : -1;
}

static int grant(unsigned line, int version, unsigned queue_edges, int *descriptor)
{
    char path[PATH_MAX], number[16];
    snprintf(number, sizeof number, "%u", line);
    *descriptor = open(path_of(path, "line", number), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    FILE *granted = *descriptor < 0 ? NULL : fopen(path_of(path, "granted", ""), "ae");
    if (!granted) {
        errno = EBUSY;
        return -1;
    }
    fprintf(granted, "%s %d %u\n", chip_name, version, queue_edges);
    fclose(granted);
    return fcntl(*descriptor, F_SETFL, 0);
}

static int grant_v2(struct gpio_v2_line_request *request)
{
    char path[PATH_MAX];
    __u64 both_edges = GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING;
    if (access(path_of(path, "old_kernel", ""), F_OK) == 0 ||
        request->config.flags != (GPIO_V2_LINE_FLAG_INPUT | both_edges)) {
        errno = EINVAL;
        return -1;
    }
    return grant(request->offsets[0], 2, request->event_buffer_size, &request->fd);
}

int ioctl(int descriptor, unsigned long command, ...)
{
    va_list rest;
    va_start(rest, command);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    struct gpioevent_request *request = argument;
    switch (command) {
    case GPIO_GET_CHIPINFO_IOCTL:
        return describe_chip(argument);
    case GPIO_GET_LINEINFO_IOCTL:
        return 0;
    case GPIO_GET_LINEEVENT_IOCTL:
        errno = EINVAL;
        return request->eventflags == GPIOEVENT_REQUEST_BOTH_EDGES
                   ? grant(request->lineoffset, 1, 16, &request->fd)
                   : -1;
    case GPIO_V2_GET_LINE_IOCTL:
        return grant_v2(argument);
    default:
        return NEXT(ioctl)(descriptor, command, argument);
    }
}
