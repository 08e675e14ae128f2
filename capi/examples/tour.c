/* The three levels of the C interface: a frame, bare blocks, and records with a trained table.
 * It compiles as C and as C++:
 *
 *   cc capi/examples/tour.c $(pkg-config --cflags --libs huffkraft) -o tour
 */

#include <huffkraft.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINES = 4000, LINE_CAP = 64, BLOCK_LEN = 32 * 1024 };

static void fail(const char *message) {
    fprintf(stderr, "tour: %s\n", message);
    exit(EXIT_FAILURE);
}

static void check(int status) {
    if (status != HUFFKRAFT_OK) fail(huffkraft_error_message(status));
}

static uint8_t *allocate(size_t len) {
    uint8_t *bytes = (uint8_t *)malloc(len ? len : 1);
    if (!bytes) fail("out of memory");
    return bytes;
}

static void compare(const uint8_t *original, const uint8_t *restored, size_t len) {
    if (memcmp(original, restored, len) != 0) fail("the restored bytes differ");
}

/* A frame takes any length, and carries that length and checksums. */
static void frame(const uint8_t *text, size_t len) {
    size_t cap = huffkraft_compress_bound(len), size, restored_len;
    uint8_t *packed = allocate(cap);
    check(huffkraft_compress(text, len, packed, cap, &size));

    uint64_t claimed;
    check(huffkraft_decompressed_len(packed, size, &claimed));
    if (claimed > 1u << 30) fail("the frame claims more than this program allows");
    uint8_t *restored = allocate((size_t)claimed);
    check(huffkraft_decompress(packed, size, restored, (size_t)claimed, &restored_len));
    compare(text, restored, len);

    printf("frame:   %zu -> %zu bytes\n", restored_len, size);
    free(restored);
    free(packed);
}

/* Blocks are for a container of your own, which stores both lengths of each. */
static void blocks(const uint8_t *text, size_t len) {
    huffkraft_block_encoder *encoder;
    huffkraft_block_decoder *decoder;
    check(huffkraft_block_encoder_new(HUFFKRAFT_LAYOUT_AUTO, HUFFKRAFT_GOAL_SPEED, &encoder));
    check(huffkraft_block_decoder_new(&decoder));

    size_t cap = huffkraft_block_bound(BLOCK_LEN), total = 0;
    uint8_t *block = allocate(cap), *restored = allocate(BLOCK_LEN);
    for (size_t start = 0; start < len; start += BLOCK_LEN) {
        size_t piece = len - start < BLOCK_LEN ? len - start : (size_t)BLOCK_LEN, size;
        check(huffkraft_block_encode(encoder, text + start, piece, block, cap, &size));
        check(huffkraft_block_decode(decoder, block, size, restored, piece));
        compare(text + start, restored, piece);
        total += size;
    }

    printf("blocks:  %zu -> %zu bytes\n", len, total);
    free(restored);
    free(block);
    huffkraft_block_decoder_free(decoder);
    huffkraft_block_encoder_free(encoder);
}

/* Records are too short to carry a code each. The writer trains one, and the reader loads it. */
static void records(const uint8_t *const *lines, const size_t *lens) {
    huffkraft_table *trained, *loaded;
    uint8_t saved[HUFFKRAFT_TABLE_MAX_SAVED_LEN];
    size_t saved_len, len = 0, total = 0;
    check(huffkraft_table_from_samples(lines, lens, LINES / 10, &trained));
    check(huffkraft_table_save(trained, saved, sizeof saved, &saved_len));
    check(huffkraft_table_load(saved, saved_len, &loaded));

    for (size_t i = 0; i < LINES; i++) {
        uint8_t record[LINE_CAP], restored[LINE_CAP];
        size_t size;
        check(huffkraft_table_encode(trained, lines[i], lens[i], record, sizeof record, &size));
        check(huffkraft_table_decode(loaded, record, size, restored, lens[i]));
        compare(lines[i], restored, lens[i]);
        len += lens[i];
        total += size;
    }

    printf("records: %zu -> %zu bytes, and %zu for the table\n", len, total, saved_len);
    huffkraft_table_free(loaded);
    huffkraft_table_free(trained);
}

int main(void) {
    static uint8_t text[LINES * LINE_CAP];
    static const uint8_t *lines[LINES];
    static size_t lens[LINES];
    size_t len = 0;
    for (unsigned i = 0; i < LINES; i++) {
        lines[i] = text + len;
        lens[i] = (size_t)snprintf((char *)text + len, LINE_CAP, "GET /orders/%u?page=%u 200\n",
                                   i * 7919 % 100000, i % 13);
        len += lens[i];
    }

    printf("huffkraft %s\n", huffkraft_version());
    frame(text, len);
    blocks(text, len);
    records(lines, lens);
    return EXIT_SUCCESS;
}
