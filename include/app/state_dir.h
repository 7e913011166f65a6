/* The folder in which a gateway remembers things, and which only one may use at a time. */
#ifndef APP_STATE_DIR_H
#define APP_STATE_DIR_H

#include "base/error.h"

enum state_dir_result { STATE_DIR_LOCKED, STATE_DIR_IN_USE, STATE_DIR_UNUSABLE };

/* Creates it if need be. It stays locked until *fd is closed or the process dies; *fd is -1, and
 * `err` filled, for the other results. */
enum state_dir_result state_dir_lock(const char *path, int *fd, struct error *err);

#endif
