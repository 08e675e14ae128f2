/* A failed allocation is a status. This program stands in for glibc's allocator, to make it fail. */

#include <huffkraft.h>

#include <string.h>

#include "expect.h"

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);

static size_t largest_allowed = SIZE_MAX;

void *malloc(size_t size) { return size > largest_allowed ? NULL : __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return count * size > largest_allowed ? NULL : __libc_calloc(count, size); }

int main(void) {
    static uint8_t text[1000], packed[2000];
    make_text(text, sizeof text);
    huffkraft_encoder *encoder;
    huffkraft_decoder *decoder;
    huffkraft_block_encoder *block_encoder;
    huffkraft_block_decoder *block_decoder;

    largest_allowed = 0;
    FAILS(OUT_OF_MEMORY, huffkraft_encoder_new(&encoder));
    FAILS(OUT_OF_MEMORY, huffkraft_decoder_new(&decoder));
    FAILS(OUT_OF_MEMORY, huffkraft_block_encoder_new(0, 0, &block_encoder));
    FAILS(OUT_OF_MEMORY, huffkraft_block_decoder_new(&block_decoder));
    EXPECT(!encoder && !decoder && !block_encoder && !block_decoder);

    largest_allowed = SIZE_MAX;
    OK(huffkraft_encoder_new(&encoder));
    huffkraft_input input = {text, sizeof text, 0};
    huffkraft_output output = {packed, sizeof packed, 0};
    int state;
    largest_allowed = HUFFKRAFT_BLOCK_MAX_LEN - 1;
    FAILS(OUT_OF_MEMORY, huffkraft_encode_stream(encoder, &input, &output, HUFFKRAFT_ACTION_END, &state));

    largest_allowed = SIZE_MAX;
    OK(huffkraft_encoder_reset(encoder));
    OK(huffkraft_encode_stream(encoder, &input, &output, HUFFKRAFT_ACTION_END, &state));
    EXPECT(state == HUFFKRAFT_STREAM_FINISHED);
    huffkraft_encoder_free(encoder);
    puts("memory: 1 passed, 0 failed");
    return EXIT_SUCCESS;
}
