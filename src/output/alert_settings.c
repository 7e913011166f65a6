#include "output/alert_settings.h"

const char *const forwarder_type_names[] = {"console", "email", "http", "soap", "sip", NULL};
const char *const sip_codec_names[] = {"pcmu", "pcma", NULL};
