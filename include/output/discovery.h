/* Home Assistant's device discovery, as JSON. No name from a user or the air enters a template. */
#ifndef OUTPUT_DISCOVERY_H
#define OUTPUT_DISCOVERY_H

#include "output/topics.h"
#include "sensors/update.h"

#define DISCOVERY_ID_BYTES 256

/* BASE-sensor-KEY, BASE-station-KEY, or BASE-bridge for NULL: the gateway. An entity's unique id
 * adds "-" and its field. */
void discovery_device_id(const char *base_topic, const struct device *device,
                         char id[DISCOVERY_ID_BYTES]);

/* BASE/sensor/KEY/LEAF or BASE/station/KEY/LEAF, or BASE/bridge/LEAF for NULL. */
void discovery_device_topic(const char *base_topic, const struct device *device, const char *leaf,
                            char topic[TOPIC_BYTES]);

/* Both return a new object, the payload of the device's config topic. */
json_t *discovery_of_device(const char *base_topic, const struct device *device);
json_t *discovery_of_gateway(const char *base_topic, const char *name, bool has_alerts);

#endif
