/* What the header promises, as C sees it. Buffers come from malloc at their exact size, so that
 * valgrind notices any access outside them, and any use of what they held before.
 *
 * It uses only what release 0.1 has, since it is also compiled against that header. */

#include <huffkraft.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "expect.h"

enum { TEXT_LEN = 3 * HUFFKRAFT_BLOCK_MAX_LEN, LEN = 1000, CAP = 2 * LEN };
static uint8_t text[TEXT_LEN];
static huffkraft_block_encoder *encoder;
static huffkraft_block_decoder *decoder;
static huffkraft_table *table;

/* The three levels, in one shape. */
typedef int coder(const uint8_t *src, size_t src_len, uint8_t *dst, size_t dst_len, size_t *written);
#define CODER(name) \
    static int name(const uint8_t *src, size_t src_len, uint8_t *dst, size_t dst_len, size_t *written)

CODER(block_encode) { return huffkraft_block_encode(encoder, src, src_len, dst, dst_len, written); }
CODER(table_encode) { return huffkraft_table_encode(table, src, src_len, dst, dst_len, written); }
CODER(block_decode) {
    *written = dst_len;
    return huffkraft_block_decode(decoder, src, src_len, dst, dst_len);
}
CODER(table_decode) {
    *written = dst_len;
    return huffkraft_table_decode(table, src, src_len, dst, dst_len);
}
static size_t record_bound(size_t len) { return len; }

static const struct level {
    coder *encode, *decode;
    size_t (*bound)(size_t);
} levels[] = {
    {huffkraft_compress, huffkraft_decompress, huffkraft_compress_bound},
    {block_encode, block_decode, huffkraft_block_bound},
    {table_encode, table_decode, record_bound},
};
static const struct level *const frames = levels, *const blocks = levels + 1, *const records = levels + 2;

/* Null for no bytes, which every function must take. */
static uint8_t *exact(size_t len) { return len ? malloc(len) : NULL; }

static void round_trip(const struct level *level, size_t len) {
    size_t cap = level->bound(len), size, again;
    uint8_t *src = exact(len), *roomy = exact(cap), *restored = exact(len);
    if (len) memcpy(src, text, len);
    OK(level->encode(src, len, roomy, cap, &size));

    uint8_t *packed = exact(size);
    if (size) {
        again = 1;
        FAILS(BUFFER_TOO_SMALL, level->encode(src, len, packed + 1, size - 1, &again));
        EXPECT(again == 0);
    }
    OK(level->encode(src, len, packed, size, &again));
    EXPECT(again == size && (!size || !memcmp(packed, roomy, size)));
    OK(level->decode(packed, size, restored, len, &again));
    EXPECT(again == len && (!len || !memcmp(restored, text, len)));
    free(src), free(roomy), free(packed), free(restored);
}

static void round_trips(const struct level *level) {
    for (size_t len = 0; len < HUFFKRAFT_BLOCK_MAX_LEN; len += len < 70 ? 1 : len) round_trip(level, len);
    round_trip(level, HUFFKRAFT_BLOCK_MAX_LEN);
}

static void every_level_round_trips_in_exact_buffers(void) {
    round_trips(frames);
    round_trip(frames, TEXT_LEN);
    round_trips(records);
    for (int layout = HUFFKRAFT_LAYOUT_AUTO; layout <= HUFFKRAFT_LAYOUT_PIVOT; layout++) {
        for (int goal = HUFFKRAFT_GOAL_SPEED; goal <= HUFFKRAFT_GOAL_SIZE; goal++) {
            huffkraft_block_encoder_free(encoder);
            OK(huffkraft_block_encoder_new(layout, goal, &encoder));
            round_trips(blocks);
        }
    }
}

static void refuses_bad_buffers(coder *code) {
    uint8_t bytes[CAP] = {0};
    size_t written;
    FAILS(NULL_POINTER, code(NULL, 1, bytes, CAP, &written));
    FAILS(NULL_POINTER, code(text, LEN, NULL, 1, &written));
    FAILS(INVALID_ARGUMENT, code(text, SIZE_MAX, bytes, CAP, &written));
    FAILS(INVALID_ARGUMENT, code(text, LEN, bytes, SIZE_MAX / 2 + 1, &written));
    FAILS(OVERLAP, code(bytes, LEN, bytes, CAP, &written));
    FAILS(OVERLAP, code(bytes, LEN, bytes + LEN - 1, LEN, &written));
    FAILS(OVERLAP, code(bytes + LEN - 1, LEN, bytes, LEN, &written));
    EXPECT(code(bytes, LEN, bytes + LEN, LEN, &written) != HUFFKRAFT_ERROR_OVERLAP);
    EXPECT(code(bytes + LEN, LEN, bytes, LEN, &written) != HUFFKRAFT_ERROR_OVERLAP);
}

static void bad_buffers_are_errors(void) {
    uint8_t dst[CAP];
    for (const struct level *level = frames; level <= records; level++) {
        refuses_bad_buffers(level->encode);
        refuses_bad_buffers(level->decode);
        FAILS(NULL_POINTER, level->encode(text, LEN, dst, CAP, NULL));
    }
    uint64_t len;
    FAILS(NULL_POINTER, huffkraft_decompress(text, LEN, dst, CAP, NULL));
    FAILS(NULL_POINTER, huffkraft_decompressed_len(NULL, 1, &len));
    FAILS(NULL_POINTER, huffkraft_decompressed_len(text, LEN, NULL));
    FAILS(INVALID_ARGUMENT, huffkraft_decompressed_len(text, SIZE_MAX, &len));
    EXPECT(huffkraft_compress_bound(SIZE_MAX) == SIZE_MAX && huffkraft_block_bound(SIZE_MAX) == SIZE_MAX);
}

static void bad_objects_and_options_are_errors(void) {
    uint8_t dst[CAP];
    size_t written;
    FAILS(NULL_POINTER, huffkraft_block_encode(NULL, text, LEN, dst, CAP, &written));
    FAILS(NULL_POINTER, huffkraft_block_decode(NULL, text, LEN, dst, CAP));
    FAILS(NULL_POINTER, huffkraft_table_encode(NULL, text, LEN, dst, CAP, &written));
    FAILS(NULL_POINTER, huffkraft_table_decode(NULL, text, LEN, dst, CAP));
    FAILS(NULL_POINTER, huffkraft_table_save(NULL, dst, CAP, &written));
    FAILS(NULL_POINTER, huffkraft_block_encoder_new(0, 0, NULL));
    FAILS(NULL_POINTER, huffkraft_block_decoder_new(NULL));
    huffkraft_block_encoder_free(NULL), huffkraft_block_decoder_free(NULL), huffkraft_table_free(NULL);

    huffkraft_block_encoder *no_encoder = encoder;
    FAILS(INVALID_ARGUMENT, huffkraft_block_encoder_new(3, 0, &no_encoder));
    FAILS(INVALID_ARGUMENT, huffkraft_block_encoder_new(0, -1, &no_encoder));
    EXPECT(no_encoder == NULL);

    huffkraft_table *no_table = table;
    const uint8_t *samples[] = {text, NULL};
    const size_t lens[] = {LEN, 1};
    FAILS(NULL_POINTER, huffkraft_table_from_samples(samples, lens, 2, &no_table));
    FAILS(NULL_POINTER, huffkraft_table_from_samples(samples, NULL, 1, &no_table));
    FAILS(NULL_POINTER, huffkraft_table_from_samples(NULL, lens, 1, &no_table));
    FAILS(NULL_POINTER, huffkraft_table_from_samples(samples, lens, 1, NULL));
    FAILS(INVALID_ARGUMENT, huffkraft_table_from_samples(samples, lens, SIZE_MAX / 4, &no_table));
    FAILS(NULL_POINTER, huffkraft_table_from_counts(NULL, &no_table));
    FAILS(NULL_POINTER, huffkraft_table_load(NULL, 1, &no_table));
    EXPECT(no_table == NULL);
}

static void a_block_above_the_limit_is_refused(void) {
    size_t len = HUFFKRAFT_BLOCK_MAX_LEN + 1, written;
    uint8_t *dst = exact(len + 1);
    for (const struct level *level = blocks; level <= records; level++) {
        FAILS(BLOCK_TOO_LONG, level->encode(text, len, dst, len + 1, &written));
        FAILS(BLOCK_TOO_LONG, level->decode(text, LEN, dst, len, &written));
    }
    char limit[16];
    snprintf(limit, sizeof limit, "%d", HUFFKRAFT_BLOCK_MAX_LEN);
    EXPECT(strstr(huffkraft_error_message(HUFFKRAFT_ERROR_BLOCK_TOO_LONG), limit) != NULL);
    free(dst);
}

static void bad_input_is_named(void) {
    uint8_t packed[CAP] = {0}, dst[LEN];
    size_t size, written;
    uint64_t len;
    OK(huffkraft_compress(text, LEN, packed, CAP, &size));
    OK(huffkraft_decompressed_len(packed, size, &len));
    EXPECT(len == LEN);
    FAILS(BUFFER_TOO_SMALL, huffkraft_decompress(packed, size, dst, LEN - 1, &written));
    FAILS(TRUNCATED, huffkraft_decompress(packed, size / 2, dst, LEN, &written));
    FAILS(NOT_A_FRAME, huffkraft_decompressed_len(text, LEN, &len));
    EXPECT(len == 0);
    packed[size / 2] ^= 1;
    FAILS(CHECKSUM_MISMATCH, huffkraft_decompress(packed, size, dst, LEN, &written));
    packed[size / 2] ^= 1;
    packed[size - 1] ^= 1;
    FAILS(CORRUPT, huffkraft_decompress(packed, size, dst, LEN, &written));

    OK(block_encode(text, LEN, packed, CAP, &size));
    FAILS(TRAILING_BYTES, block_decode(packed, size + 1, dst, LEN, &written));
    packed[0] = 15;
    FAILS(UNSUPPORTED, block_decode(packed, size, dst, LEN, &written));
}

static void tables_are_saved_and_loaded(void) {
    uint8_t saved[HUFFKRAFT_TABLE_MAX_SAVED_LEN], again[HUFFKRAFT_TABLE_MAX_SAVED_LEN];
    size_t len, again_len;
    OK(huffkraft_table_save(table, saved, sizeof saved, &len));
    FAILS(BUFFER_TOO_SMALL, huffkraft_table_save(table, again, len - 1, &again_len));

    uint64_t counts[256] = {0};
    for (size_t i = 0; i < LEN; i++) counts[text[i]]++;
    huffkraft_table *twins[2], *other;
    OK(huffkraft_table_from_counts(counts, &twins[0]));
    OK(huffkraft_table_load(saved, len, &twins[1]));
    for (int i = 0; i < 2; i++) {
        OK(huffkraft_table_save(twins[i], again, len, &again_len));
        EXPECT(again_len == len && !memcmp(again, saved, len));
        huffkraft_table_free(twins[i]);
    }

    FAILS(TRUNCATED, huffkraft_table_load(saved, len - 1, &other));
    FAILS(NOT_A_TABLE, huffkraft_table_load(text, len, &other));
    saved[4] = 255;
    FAILS(UNSUPPORTED, huffkraft_table_load(saved, len, &other));
    OK(huffkraft_table_from_samples(NULL, NULL, 0, &other));
    huffkraft_table_free(other);
}

static void *code_records(void *unused) {
    round_trips(records);
    return unused;
}

static void threads_share_a_table(void) {
    pthread_t threads[2];
    for (int i = 0; i < 2; i++) EXPECT(!pthread_create(&threads[i], NULL, code_records, NULL));
    for (int i = 0; i < 2; i++) EXPECT(!pthread_join(threads[i], NULL));
}

static void each_status_has_its_own_message(void) {
    static const int known[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110,
                                200, 201, 202, -1};
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        for (size_t j = 0; j < i; j++) {
            EXPECT(strcmp(huffkraft_error_message(known[i]), huffkraft_error_message(known[j])) != 0);
        }
    }
    EXPECT(huffkraft_version_number() >= HUFFKRAFT_VERSION_NUMBER);
}

int main(void) {
    make_text(text, TEXT_LEN);
    const uint8_t *sample = text;
    const size_t sample_len = LEN;
    OK(huffkraft_block_encoder_new(0, 0, &encoder));
    OK(huffkraft_block_decoder_new(&decoder));
    OK(huffkraft_table_from_samples(&sample, &sample_len, 1, &table));

    static void (*const tests[])(void) = {
        every_level_round_trips_in_exact_buffers,
        bad_buffers_are_errors,
        bad_objects_and_options_are_errors,
        a_block_above_the_limit_is_refused,
        bad_input_is_named,
        tables_are_saved_and_loaded,
        threads_share_a_table,
        each_status_has_its_own_message,
    };
    size_t count = sizeof tests / sizeof *tests;
    for (size_t i = 0; i < count; i++) tests[i]();

    huffkraft_block_encoder_free(encoder), huffkraft_block_decoder_free(decoder), huffkraft_table_free(table);
    printf("contract: %zu passed, 0 failed\n", count);
    return EXIT_SUCCESS;
}
