/* The API's changes that last until a restart. Each takes a request's body on the gateway's loop,
 * and returns false with `err`. One that is refused changes nothing. */
#ifndef APP_WEB_CHANGES_H
#define APP_WEB_CHANGES_H

#include "app/gateway.h"

/* {input, frequency_hz, gain, ppm} */
bool web_change_tuning(struct gateway *gateway, json_t *body, struct error *err);
/* {input, mode} */
bool web_change_capture(struct gateway *gateway, json_t *body, struct error *err);
/* {log_level, sip_codec, audio_gain_db} */
bool web_change_settings(struct gateway *gateway, json_t *body, struct error *err);

#endif
