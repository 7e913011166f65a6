/* What a request over MQTT carries. */
#ifndef APP_REQUEST_PAYLOAD_H
#define APP_REQUEST_PAYLOAD_H

#include "base/error.h"

#include <jansson.h>

/* Takes JSON, or a bare word such as a key or ON. *arguments gets a new reference, and is left
 * alone where there is no payload. */
bool request_payload_parse(const char *payload, json_t **arguments, struct error *err);

#endif
