/* What an encoder can be told of an array: a hint, and a base. */

#define _POSIX_C_SOURCE 200809L

#include <huffkraft.h>

#include <pthread.h>
#include <string.h>
#include <time.h>

#include "expect.h"

enum { LEN = HUFFKRAFT_BLOCK_MAX_LEN + 5000, CAP = LEN + 1000 };
static uint8_t earlier[LEN], later[LEN], frame[CAP], other[CAP], result[CAP];
static huffkraft_encoder *encoder;
static huffkraft_decoder *decoder;
static int is_readable = 1;

static int read_earlier(void *context, uint64_t position, uint8_t *dst, size_t len) {
    EXPECT(context == earlier && position + len <= LEN);
    memcpy(dst, earlier + position, len);
    return !is_readable;
}

static size_t round_trip(void) {
    size_t size, restored;
    OK(huffkraft_encode(encoder, later, LEN, frame, CAP, &size));
    OK(huffkraft_decode(decoder, frame, size, result, CAP, &restored));
    EXPECT(restored == LEN && !memcmp(result, later, LEN));
    return size;
}

static void hints(void) {
    enum { ROW = 9001 };
    const size_t item[] = {1}, shape[] = {LEN / ROW, ROW}, absurd[] = {SIZE_MAX, 0, SIZE_MAX};
    for (size_t i = 0; i < LEN; i++) later[i] = earlier[i % ROW];
    size_t unhinted = round_trip();
    OK(huffkraft_encoder_set_hint(encoder, item, 1, shape, 2));
    EXPECT(round_trip() < LEN / 5);
    OK(huffkraft_encoder_set_hint(encoder, absurd, 3, absurd, 3));
    round_trip();
    OK(huffkraft_encoder_set_hint(encoder, NULL, 0, NULL, 0));
    EXPECT(round_trip() == unhinted);
    FAILS(NULL_POINTER, huffkraft_encoder_set_hint(encoder, NULL, 1, NULL, 0));
    FAILS(NULL_POINTER, huffkraft_encoder_set_hint(NULL, item, 1, shape, 2));
}

static void bases(void) {
    huffkraft_base *base;
    size_t size, len;
    memcpy(later, earlier, LEN);
    later[99] ^= 1;
    OK(huffkraft_base_from_memory(earlier, LEN, &base));
    OK(huffkraft_encoder_set_base(encoder, base));
    OK(huffkraft_decoder_set_base(decoder, base));
    huffkraft_base_free(base);
    size = round_trip();
    EXPECT(size < LEN / 100);
    FAILS(MISSING_BASE, huffkraft_decompress(frame, size, result, CAP, &len));
    FAILS(BASE_NEEDS_BASE, huffkraft_base_from_memory(frame, size, &base));
    EXPECT(!base);

    /* Streams and ranges use it too. */
    huffkraft_input input = {later, LEN, 0};
    huffkraft_output output = {other, CAP, 0};
    int state;
    OK(huffkraft_encode_stream(encoder, &input, &output, HUFFKRAFT_ACTION_END, &state));
    EXPECT(output.pos == size && !memcmp(other, frame, size));
    OK(huffkraft_decode_range(decoder, frame, size, 90, result, 20, &len));
    EXPECT(len == 20 && !memcmp(result, later + 90, len));

    OK(huffkraft_compress(earlier, LEN, other, CAP, &len));
    OK(huffkraft_base_from_memory(other, len, &base));
    OK(huffkraft_decoder_set_base(decoder, base));
    huffkraft_base_free(base);
    EXPECT(round_trip() == size);

    OK(huffkraft_base_from_callback(read_earlier, earlier, LEN, &base));
    OK(huffkraft_decoder_set_base(decoder, base));
    huffkraft_base_free(base);
    EXPECT(round_trip() == size);
    is_readable = 0;
    FAILS(READ_FAILED, huffkraft_decode(decoder, frame, size, result, CAP, &len));
    FAILS(READ_FAILED, huffkraft_base_from_callback(read_earlier, earlier, LEN, &base));

    OK(huffkraft_base_from_memory(later, LEN, &base));
    OK(huffkraft_decoder_set_base(decoder, base));
    huffkraft_base_free(base);
    FAILS(WRONG_BASE, huffkraft_decode(decoder, frame, size, result, CAP, &len));

    OK(huffkraft_encoder_set(encoder, HUFFKRAFT_OPTION_CHECKSUMS, 0));
    FAILS(BASE_NOT_ALLOWED, huffkraft_encode(encoder, later, LEN, frame, CAP, &len));
    FAILS(NULL_POINTER, huffkraft_encoder_set_base(encoder, NULL));
    FAILS(NULL_POINTER, huffkraft_base_from_callback(NULL, NULL, 0, &base));
    huffkraft_base_free(NULL);
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_t caller;
static int helper_reads;

static void pause_for(long milliseconds) {
    const struct timespec time = {0, milliseconds * 1000000};
    nanosleep(&time, NULL);
}

static int add_helper_reads(int more) {
    pthread_mutex_lock(&lock);
    const int reads = helper_reads += more;
    pthread_mutex_unlock(&lock);
    return reads;
}

static int read_slowly(void *context, uint64_t position, uint8_t *dst, size_t len) {
    if (!pthread_equal(pthread_self(), caller)) {
        add_helper_reads(1);
        pause_for(200);
        add_helper_reads(-1);
    }
    memcpy(dst, (const uint8_t *)context + position, len);
    return 0;
}

/* A helper may be in the middle of a block when its stream is abandoned. */
static void no_base_is_read_after_it_is_freed(void) {
    huffkraft_base *base;
    huffkraft_encoder *threaded;
    huffkraft_input input = {later, LEN, 0};
    huffkraft_output output = {other, CAP, 0};
    int state;
    caller = pthread_self();
    OK(huffkraft_base_from_callback(read_slowly, earlier, LEN, &base));
    OK(huffkraft_encoder_new(&threaded));
    OK(huffkraft_encoder_set(threaded, HUFFKRAFT_OPTION_THREADS, 2));
    OK(huffkraft_encoder_set_base(threaded, base));
    OK(huffkraft_encode_stream(threaded, &input, &output, HUFFKRAFT_ACTION_CONTINUE, &state));
    /* With one core, no helper comes. */
    for (int tries = 0; tries < 200 && !add_helper_reads(0); tries++) pause_for(10);
    huffkraft_encoder_free(threaded);
    huffkraft_base_free(base);
    for (int tries = 0; tries < 10; tries++) {
        EXPECT(!add_helper_reads(0));
        pause_for(10);
    }
}

static int read_frame(void *context, uint64_t position, uint8_t *dst, size_t len) {
    memcpy(dst, (const uint8_t *)context + position, len);
    return 0;
}

static void a_reader_keeps_its_base(void) {
    huffkraft_base *base;
    huffkraft_decoder *brief;
    huffkraft_reader *reader;
    size_t size, len;
    OK(huffkraft_base_from_memory(earlier, LEN, &base));
    OK(huffkraft_encoder_set(encoder, HUFFKRAFT_OPTION_CHECKSUMS, 1));
    OK(huffkraft_encode(encoder, later, LEN, frame, CAP, &size));
    OK(huffkraft_decoder_new(&brief));
    OK(huffkraft_decoder_set_base(brief, base));
    OK(huffkraft_reader_new(brief, read_frame, frame, size, &reader));
    huffkraft_decoder_free(brief);
    huffkraft_base_free(base);
    OK(huffkraft_reader_read(reader, 90, result, 20, &len));
    EXPECT(size < LEN / 100 && len == 20 && !memcmp(result, later + 90, len));
    huffkraft_reader_free(reader);
}

int main(void) {
    make_text(earlier, LEN);
    OK(huffkraft_encoder_new(&encoder));
    OK(huffkraft_decoder_new(&decoder));
    hints();
    bases();
    a_reader_keeps_its_base();
    no_base_is_read_after_it_is_freed();
    huffkraft_encoder_free(encoder);
    huffkraft_decoder_free(decoder);
    puts("arrays: 4 passed, 0 failed");
    return 0;
}
