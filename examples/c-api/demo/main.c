/* Feeds two frames in pieces of every size, and then bad input. */
#include <assert.h>
#include <stddef.h>
#include <stdio.h>

#include "frame.h"

static const uint8_t STREAM[] = {'$', 2, 0, 1, 1, 0, '\n', '$', 1, 0, 5, '\n'};

static void count_reading(void *user, const uint16_t *reading) { *(uint32_t *)user += *reading; }

static void parse_in_pieces(size_t size) {
    frame_state_t state;
    frame_result_t result, results[2];
    uint32_t hooked = 0;
    size_t frames = 0;
    frame_start(&state, count_reading, &hooked);
    for (size_t at = 0; at < sizeof STREAM; at += size) {
        const uint8_t *start = STREAM + at, *end = STREAM + (at + size < sizeof STREAM ? at + size : sizeof STREAM);
        frame_status_t status;
        while ((status = frame_feed(&state, &start, end, &result)) == FRAME_DONE) {
            assert(frames < 2 && start[-1] == '\n');
            results[frames++] = result;
        }
        assert(status == FRAME_MORE && start == end);
    }
    assert(frame_end(&state, &result) == FRAME_MORE);
    assert(frames == 2 && results[0].count == 2 && results[0].sum == 257 && results[1].sum == 5 && hooked == 262);
}

static void fail(void) {
    frame_state_t state;
    frame_result_t result;
    const uint8_t bad[] = {'$', 0, 'x', 'y'}, *start = bad;
    frame_start(&state, NULL, NULL);
    assert(frame_feed(&state, &start, bad + sizeof bad, &result) == FRAME_FAILED);
    assert(start == bad + 2 && frame_error_offset(&state) == 2);

    frame_start(&state, NULL, NULL);
    start = STREAM;
    assert(frame_feed(&state, &start, STREAM + 3, &result) == FRAME_MORE);
    assert(frame_end(&state, &result) == FRAME_FAILED && frame_error_offset(&state) == 3);
}

int main(void) {
    for (size_t size = 1; size <= sizeof STREAM; size++) {
        parse_in_pieces(size);
    }
    fail();
    printf("the same frames at %zu piece sizes\n", sizeof STREAM);
    return 0;
}
