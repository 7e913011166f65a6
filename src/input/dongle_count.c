#include "input/dongle_count.h"

#include <rtl-sdr.h>

int dongle_count(void)
{
    return (int)rtlsdr_get_device_count();
}
