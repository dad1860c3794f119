/* A resumable parser for frames of readings. It allocates nothing. */
#ifndef FRAME_H
#define FRAME_H

#include <stdint.h>

typedef enum { FRAME_MORE, FRAME_DONE, FRAME_FAILED } frame_status_t;

/* The caller owns it, and need not clean it up. */
typedef struct { uint64_t opaque[512 / 8]; } frame_state_t;

typedef struct { uint32_t count, sum; } frame_result_t;

/* Called once for each reading, as soon as it has arrived. It must not call the parser. */
typedef void (*frame_hook_t)(void *user, const uint16_t *reading);

/* Starts a stream. Call it before any other function, and again after a failure. `hook` may be NULL. */
void frame_start(frame_state_t *state, frame_hook_t hook, void *user);

/* Parses from `*start` to `end`, and moves `*start` past what it took. After FRAME_DONE, `*result` is
   written and the next call goes on with the next frame. */
frame_status_t frame_feed(frame_state_t *state, const uint8_t **start, const uint8_t *end, frame_result_t *result);

/* Ends the stream: FRAME_MORE if no frame was under way, FRAME_FAILED if one is cut short. */
frame_status_t frame_end(frame_state_t *state, frame_result_t *result);

/* The stream offset of the failure. */
uint64_t frame_error_offset(const frame_state_t *state);

#endif
