#include "app/request_payload.h"

#include "base/json.h"
#include "base/mqtt.h"

#include <string.h>

bool request_payload_parse(const char *payload, json_t **arguments, struct error *err)
{
    if (strlen(payload) > MQTT_MOST_INCOMING_BYTES)
        return error_set(err, "the payload is larger than the limit of %zu KiB",
                         MQTT_MOST_INCOMING_BYTES / 1024);
    payload += strncmp(payload, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    payload += strspn(payload, " \t\r\n");
    if (!*payload)
        return true;
    json_error_t problem;
    *arguments = json_loads(payload, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &problem);
    if (!*arguments && strchr("{[\"", *payload))
        return error_set(err, "the payload is not valid JSON: %s", problem.text);
    if (!*arguments) {
        char word[256];
        snprintf(word, sizeof word, "%.*s", (int)strcspn(payload, "\r\n"), payload);
        *arguments = json_of_text(word);
    }
    return true;
}
