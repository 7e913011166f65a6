/* Where a broker is, and why it cannot be reached. */
#ifndef BASE_MQTT_ADDRESS_H
#define BASE_MQTT_ADDRESS_H

#include "base/mqtt.h"

#define MQTT_URL_BYTES 512

struct mqtt_address {
    char url[MQTT_URL_BYTES]; /* in full: a known scheme in lower case, and a port */
    char host[256];           /* with no brackets */
    int port;
    bool has_tls;
};

/* The scheme and the port may be left out. Errors never quote the text, which may hold a login. */
bool mqtt_address_parse(const char *text, struct mqtt_address *address, struct error *err);

/* Looks the name up and opens a plain connection, waiting up to two seconds for each address.
 * paho gives one code for all such failures; this tells them apart. */
enum mqtt_failure mqtt_address_probe(const struct mqtt_address *address, struct error *err);

#endif
