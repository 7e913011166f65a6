/* Reads the `alerts` section. */
#ifndef CONFIG_ALERTS_H
#define CONFIG_ALERTS_H

#include "output/alert_settings.h"

struct config_node;
struct input_list;

void config_read_alerts(struct config_node *root, struct alert_settings *out);
/* Refuses an `alerts.sip.input` that is none of these. */
void config_check_sip_input(struct config_node *root, const struct alert_settings *alerts,
                            const struct input_list *inputs);

/* Reads server, starttls, ca_file, username, password, from and to from any map. */
void config_read_mail(struct config_node *map, struct mail_settings *out);

#endif
