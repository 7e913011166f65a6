#include "dongle_choice.h"

#include "base/text.h"
#include "dongle_trouble.h"

#include <string.h>
#include <strings.h>

/* People write 2 for 00000002. */
static bool is_same_serial(const char *a, const char *b)
{
    return strcasecmp(a + strspn(a, "0"), b + strspn(b, "0")) == 0;
}

static bool is_named_by(const struct input_settings *settings, int index, const char *serial)
{
    if (settings->type != INPUT_RTLSDR)
        return false;
    return settings->serial ? serial[0] && is_same_serial(settings->serial, serial)
                            : settings->index == index;
}

static bool is_meant(const struct input_settings *settings, int index, const char *serial)
{
    if (settings->serial || settings->index >= 0)
        return is_named_by(settings, index, serial);
    for (size_t i = 0; settings->siblings && i < settings->siblings->count; i++)
        if (is_named_by(&settings->siblings->items[i], index, serial))
            return false;
    return true;
}

static void explain_no_match(const struct input_settings *settings, const char *present,
                             struct input_error *err)
{
    if (settings->serial)
        input_fail(err, CAUSE_ABSENT, "no dongle has the serial \"%s\"; plugged in: %s",
                   settings->serial, present);
    else if (settings->index >= 0)
        input_fail(err, CAUSE_ABSENT, "no dongle has the index %d; plugged in: %s", settings->index,
                   present);
    else
        input_fail(err, CAUSE_ABSENT,
                   "no dongle is left for this input, as other inputs name them; plugged in: %s",
                   present);
}

rtlsdr_dev_t *dongle_open_chosen(const struct input_settings *settings, struct dongle_names *names,
                                 struct input_error *err)
{
    int count = (int)rtlsdr_get_device_count();
    int failure = count ? 0 : DONGLE_NONE;
    char present[256] = "";
    for (int index = 0; index < count; index++) {
        *names = (struct dongle_names){0};
        int code = rtlsdr_get_device_usb_strings((uint32_t)index, names->maker, names->product,
                                                 names->serial);
        text_append(present, sizeof present, "%sindex %d with serial \"%s\"", index ? ", " : "",
                    index, names->serial);
        if (code < 0 && settings->serial && !failure)
            failure = code; /* the one that we cannot ask may be ours */
        if (!is_meant(settings, index, names->serial))
            continue;
        rtlsdr_dev_t *device = NULL;
        failure = rtlsdr_open(&device, (uint32_t)index);
        if (failure >= 0)
            return device;
    }
    if (failure)
        dongle_explain(failure, err);
    else
        explain_no_match(settings, present, err);
    return NULL;
}
