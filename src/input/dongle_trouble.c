#include "dongle_trouble.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define REALTEK 0x0bda

struct bus_view {
    bool has_dongle, lacks_node, has_dvb_driver;
};

static long read_attribute(const char *device, const char *name, int base)
{
    char path[PATH_MAX], text[16] = "";
    snprintf(path, sizeof path, "%s/%s", device, name);
    FILE *file = fopen(path, "re");
    bool is_read = file && fgets(text, sizeof text, file);
    if (file)
        fclose(file);
    return is_read ? strtol(text, NULL, base) : -1;
}

static void look_at_device(const char *device, struct bus_view *view)
{
    long product = read_attribute(device, "idProduct", 16);
    if (read_attribute(device, "idVendor", 16) != REALTEK ||
        (product != 0x2832 && product != 0x2838))
        return;
    view->has_dongle = true;
    char path[PATH_MAX], driver[PATH_MAX] = "";
    snprintf(path, sizeof path, "/dev/bus/usb/%03ld/%03ld", read_attribute(device, "busnum", 10),
             read_attribute(device, "devnum", 10));
    view->lacks_node |= access(path, F_OK) != 0;
    snprintf(path, sizeof path, "%s:1.0/driver", device);
    view->has_dvb_driver |= readlink(path, driver, sizeof driver - 1) > 0 && strstr(driver, "dvb");
}

static struct bus_view look_at_bus(void)
{
    struct bus_view view = {0};
    glob_t devices = {0};
    if (glob("/sys/bus/usb/devices/*", 0, NULL, &devices) == 0)
        for (size_t i = 0; i < devices.gl_pathc; i++)
            look_at_device(devices.gl_pathv[i], &view);
    globfree(&devices);
    return view;
}

bool dongle_explain(int code, struct input_error *err)
{
    struct bus_view view = look_at_bus();
    if (code == DONGLE_NO_NODE || (view.lacks_node && code != DONGLE_BUSY))
        return input_fail(err, CAUSE_NOT_PASSED_IN,
                          "the machine has a dongle, but this container was not given it; with "
                          "Docker, add --device /dev/bus/usb (in Compose, under devices:)");
    if (code == DONGLE_NO_ACCESS || (code == DONGLE_NONE && view.has_dongle))
        return input_fail(err, CAUSE_PERMISSION,
                          "no permission to open the dongle; add this user to its group (sudo "
                          "usermod -aG plugdev $USER) and log in again, or in a container give "
                          "that group's number with --group-add");
    if (code == DONGLE_BUSY && view.has_dvb_driver)
        return input_fail(err, CAUSE_DVB_DRIVER,
                          "the kernel's television driver holds the dongle; run 'sudo rmmod "
                          "dvb_usb_rtl28xxu', and put 'blacklist dvb_usb_rtl28xxu' in "
                          "/etc/modprobe.d/rtlsdr.conf");
    if (code == DONGLE_BUSY)
        return input_fail(err, CAUSE_BUSY,
                          "the dongle is in use; stop the program that has it (rtl_433, rtl_tcp or "
                          "another radio2mqtt), or give each input a dongle of its own");
    if (code == DONGLE_NONE)
        return input_fail(err, CAUSE_ABSENT,
                          "no RTL-SDR dongle is plugged in; plug one in (lsusb shows it as "
                          "0bda:2838), and in a virtual machine pass it through");
    return input_fail(err, CAUSE_SYSTEM,
                      "the dongle does not answer (USB error %d); plug it in again, or try another "
                      "port or a powered hub",
                      code);
}

/* The library has no version call, and its file name is no guide. But one that knows the V4 tells
 * it by its USB name, and so holds that text. */
bool dongle_library_knows_v4(void)
{
    static const char name[] = "Blog V4";
    Dl_info library;
    void *function = dlsym(RTLD_DEFAULT, "rtlsdr_open");
    int descriptor =
        function && dladdr(function, &library) ? open(library.dli_fname, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return true; /* never refuse a dongle on a guess */
    struct stat status;
    size_t size = fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0;
    void *image = mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    close(descriptor);
    if (image == MAP_FAILED)
        return true;
    bool knows = memmem(image, size, name, sizeof name - 1) != NULL;
    munmap(image, size);
    return knows;
}
