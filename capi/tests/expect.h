/* What the C tests share. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define EXPECT(condition) expect(condition, #condition, __FILE__, __LINE__)
#define OK(call) EXPECT((call) == HUFFKRAFT_OK)
#define FAILS(error, call) EXPECT((call) == HUFFKRAFT_ERROR_##error)

static void expect(int holds, const char *condition, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: expected %s\n", file, line, condition);
    exit(EXIT_FAILURE);
}

/* Letters, the first ones commonest. */
static void make_text(uint8_t *text, size_t len) {
    uint32_t state = 1;
    for (size_t i = 0; i < len; i++) {
        state = state * 1664525 + 1013904223;
        text[i] = (uint8_t)('a' + (state >> 28) * (state >> 24 & 15) / 8);
    }
}
