/* Reads how to reach a broker. */
#ifndef CONFIG_MQTT_H
#define CONFIG_MQTT_H

#include "base/mqtt.h"

struct config_node;

/* Reads url, username, password, password_file, client_id, ca_file, cert_file, key_file,
 * key_password, insecure and keepalive from any map. The default is the broker on localhost. */
void config_read_broker(struct config_node *map, struct mqtt_settings *out);

#endif
