/* The API's questions that only the gateway's loop can answer. */
#ifndef APP_WEB_ANSWERS_H
#define APP_WEB_ANSWERS_H

#include "web/backend.h"

struct gateway;

/* Call on the loop. For WEB_HISTORY it saves the store and gives {key, name, now_ms}, which is all
 * that reading the history needs of the loop. */
void web_answer_on_loop(struct gateway *gateway, const struct web_question *question,
                        struct web_answer *answer);

#endif
