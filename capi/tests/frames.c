/* Frame encoders and decoders: options, streams and ranges. */

#include <huffkraft.h>

#include <pthread.h>
#include <string.h>

#include "expect.h"

#define SET(coder, option, value) huffkraft_##coder##_set(coder, HUFFKRAFT_OPTION_##option, value)

enum { BLOCK = HUFFKRAFT_BLOCK_MAX_LEN, LONG = 8 * BLOCK + 77, SHORT = 3000, CAP = LONG + 1000 };
enum { CONTINUE = HUFFKRAFT_ACTION_CONTINUE, FLUSH = HUFFKRAFT_ACTION_FLUSH, END = HUFFKRAFT_ACTION_END };
static uint8_t text[LONG], frame[CAP], result[CAP];

/* Both are new for each test. */
static huffkraft_encoder *encoder;
static huffkraft_decoder *decoder;

/* Leaves the frame for the first `len` bytes of the text in `frame`. */
static size_t round_trip(size_t len) {
    size_t size, restored;
    OK(huffkraft_encode(encoder, text, len, frame, CAP, &size));
    OK(huffkraft_decode(decoder, frame, size, result, CAP, &restored));
    EXPECT(restored == len && !memcmp(result, text, len));
    return size;
}

typedef int step(huffkraft_input *input, huffkraft_output *output, int action, int *state);
static int encode(huffkraft_input *input, huffkraft_output *output, int action, int *state) {
    return huffkraft_encode_stream(encoder, input, output, action, state);
}
static int decode(huffkraft_input *input, huffkraft_output *output, int action, int *state) {
    return huffkraft_decode_stream(decoder, input, output, action, state);
}

/* Streams into `result`, through buffers from malloc, and returns the first status that is not OK. */
static int pour(step *code, const uint8_t *src, size_t len, size_t piece, size_t room, size_t *total) {
    int state = HUFFKRAFT_STREAM_NEEDS_INPUT, status = HUFFKRAFT_OK;
    uint8_t *from = malloc(piece), *to = malloc(room);
    for (*total = 0; status == HUFFKRAFT_OK && state != HUFFKRAFT_STREAM_FINISHED;) {
        huffkraft_input input = {from, len < piece ? len : piece, 0};
        memcpy(from, src, input.len);
        src += input.len, len -= input.len;
        do {
            huffkraft_output output = {to, room, 0};
            status = code(&input, &output, len ? CONTINUE : END, &state);
            EXPECT(state != HUFFKRAFT_STREAM_NEEDS_ROOM || output.pos == room);
            memcpy(result + *total, to, output.pos);
            *total += output.pos;
        } while (state == HUFFKRAFT_STREAM_NEEDS_ROOM);
        EXPECT(status != HUFFKRAFT_OK || input.pos == input.len);
    }
    free(from), free(to);
    return status;
}

static void the_defaults_are_those_of_compress(void) {
    size_t expected = round_trip(SHORT), size;
    OK(huffkraft_compress(text, SHORT, result, CAP, &size));
    EXPECT(size == expected && !memcmp(result, frame, size));
}

static void compatibility_leaves_out_new_forms(void) {
    /* Tuples shrink this far below the one bit for each byte that release 0.1 needs. */
    size_t latest, compatible;
    for (size_t i = 0; i < BLOCK; i++) result[i] = text[i] > 'a' + 22;
    OK(SET(encoder, GOAL, HUFFKRAFT_GOAL_SIZE));
    OK(huffkraft_encode(encoder, result, BLOCK, frame, CAP, &latest));
    OK(SET(encoder, COMPATIBILITY, HUFFKRAFT_COMPATIBILITY_V0_1));
    OK(huffkraft_encode(encoder, result, BLOCK, frame, CAP, &compatible));
    EXPECT(latest < compatible && frame[4] == 0x11);
    FAILS(INVALID_ARGUMENT, SET(encoder, COMPATIBILITY, 3));
}

static void options_take_effect(void) {
    OK(SET(encoder, WIDTH, 1));
    size_t plain = round_trip(SHORT), size;
    OK(SET(encoder, CHECKSUMS, 0));
    EXPECT(round_trip(SHORT) == plain - 4);
    OK(SET(encoder, CHANNELS, 3));
    OK(SET(encoder, WIDTH, 8));
    EXPECT(round_trip(SHORT) > plain);
    OK(SET(encoder, CHANNELS, 0));
    OK(SET(encoder, WIDTH, 1));
    OK(SET(encoder, GOAL, HUFFKRAFT_GOAL_SIZE));
    EXPECT(round_trip(SHORT) < plain - 4);
    OK(SET(encoder, LAYOUT, HUFFKRAFT_LAYOUT_STREAMS));
    size = round_trip(SHORT);
    OK(SET(encoder, LAYOUT, HUFFKRAFT_LAYOUT_PIVOT));
    EXPECT(round_trip(SHORT) != size);

    size = round_trip(SHORT);
    char name[32] = "";
    uint64_t backend = 0;
    for (; huffkraft_backend_name(backend, name, sizeof name) == HUFFKRAFT_OK; backend++) {
        OK(SET(encoder, BACKEND, backend));
        OK(SET(decoder, BACKEND, backend));
        EXPECT(round_trip(SHORT) == size);
    }
    EXPECT(!strcmp(name, "scalar"));
    FAILS(INVALID_ARGUMENT, SET(encoder, BACKEND, backend));
    FAILS(BUFFER_TOO_SMALL, huffkraft_backend_name(backend - 1, name, strlen(name)));
}

static void block_coders_have_options(void) {
    huffkraft_block_encoder *made, *block_encoder;
    huffkraft_block_decoder *block_decoder;
    size_t size, expected;
    OK(huffkraft_block_encoder_new(HUFFKRAFT_LAYOUT_STREAMS, HUFFKRAFT_GOAL_SIZE, &made));
    OK(huffkraft_block_encoder_new(0, 0, &block_encoder));
    OK(huffkraft_block_decoder_new(&block_decoder));
    OK(SET(block_encoder, LAYOUT, HUFFKRAFT_LAYOUT_STREAMS));
    OK(SET(block_encoder, GOAL, HUFFKRAFT_GOAL_SIZE));
    OK(SET(block_encoder, COMPATIBILITY, HUFFKRAFT_COMPATIBILITY_LATEST));
    OK(SET(block_decoder, BACKEND, 0));
    FAILS(INVALID_ARGUMENT, SET(block_encoder, THREADS, 1));
    FAILS(INVALID_ARGUMENT, SET(block_decoder, LIMIT, 1));
    OK(huffkraft_block_encode(made, text, SHORT, result, CAP, &expected));
    OK(huffkraft_block_encode(block_encoder, text, SHORT, frame, CAP, &size));
    EXPECT(size == expected && !memcmp(frame, result, size));
    huffkraft_block_encoder_free(made), huffkraft_block_encoder_free(block_encoder);
    huffkraft_block_decoder_free(block_decoder);
}

static void bad_calls_change_nothing(void) {
    size_t size = round_trip(SHORT);
    FAILS(INVALID_ARGUMENT, huffkraft_encoder_set(encoder, 0, 0));
    FAILS(INVALID_ARGUMENT, SET(encoder, LIMIT, 1));
    FAILS(INVALID_ARGUMENT, SET(encoder, WIDTH, 3));
    FAILS(INVALID_ARGUMENT, SET(encoder, CHECKSUMS, 2));
    FAILS(INVALID_ARGUMENT, SET(encoder, GOAL, (uint64_t)1 << 32));
    FAILS(INVALID_ARGUMENT, SET(decoder, WIDTH, 1));
    FAILS(NULL_POINTER, huffkraft_encoder_set(NULL, HUFFKRAFT_OPTION_WIDTH, 1));
    FAILS(NULL_POINTER, huffkraft_decoder_reset(NULL));
    FAILS(NULL_POINTER, huffkraft_decoder_measure(decoder, frame, size, &(size_t){0}, NULL));

    int state;
    huffkraft_input input = {text, SHORT, 0};
    huffkraft_output output = {result, 9, 0};
    FAILS(NULL_POINTER, encode(NULL, &output, END, &state));
    FAILS(NULL_POINTER, encode(&input, NULL, END, &state));
    FAILS(NULL_POINTER, encode(&input, &output, END, NULL));
    FAILS(INVALID_ARGUMENT, encode(&input, &output, 3, &state));
    FAILS(INVALID_ARGUMENT, encode(&(huffkraft_input){text, 1, 2}, &output, END, &state));
    FAILS(INVALID_ARGUMENT, encode(&input, &(huffkraft_output){result, 1, 2}, END, &state));
    FAILS(OVERLAP, encode(&input, &(huffkraft_output){text + 1, 1, 0}, END, &state));

    OK(encode(&input, &(huffkraft_output){NULL, 0, 0}, END, &state));
    OK(encode(&input, &output, END, &state));
    EXPECT(state == HUFFKRAFT_STREAM_NEEDS_ROOM && input.pos == SHORT);
    FAILS(WRONG_STATE, SET(encoder, WIDTH, 2));
    FAILS(WRONG_STATE, encode(&input, &output, CONTINUE, &state));
    FAILS(WRONG_STATE, encode(&(huffkraft_input){text, 1, 0}, &output, END, &state));
    output.cap = size;
    OK(encode(&input, &output, END, &state));
    EXPECT(state == HUFFKRAFT_STREAM_FINISHED && output.pos == size && !memcmp(result, frame, size));
}

static void streams_take_pieces_of_any_size(void) {
    static const struct { size_t len, piece, room, threads; } cases[] = {
        {0, 1, 1, 1}, {SHORT, 1, 1, 1}, {SHORT, CAP, 1, 1}, {BLOCK, BLOCK, 999, 1},
        {LONG, 4099, 77, 1}, {LONG, 4099, 777, 2}, {LONG, CAP, CAP, 0},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        OK(SET(encoder, THREADS, cases[i].threads));
        OK(SET(decoder, THREADS, cases[i].threads));
        size_t len = cases[i].len, size = round_trip(len), total;
        OK(pour(encode, text, len, cases[i].piece, cases[i].room, &total));
        EXPECT(total == size && !memcmp(result, frame, size));
        OK(pour(decode, frame, size, cases[i].piece, cases[i].room, &total));
        EXPECT(total == len && !memcmp(result, text, len));
    }
}

static void a_flush_makes_the_input_readable(void) {
    int state;
    huffkraft_input input = {text, SHORT, 0};
    huffkraft_output packed = {frame, 0, 0}, restored = {result, CAP, 0};
    do {
        packed.cap++;
        OK(encode(&input, &packed, FLUSH, &state));
    } while (state == HUFFKRAFT_STREAM_NEEDS_ROOM);
    OK(decode(&(huffkraft_input){frame, packed.pos, 0}, &restored, FLUSH, &state));
    EXPECT(state == HUFFKRAFT_STREAM_NEEDS_INPUT && restored.pos == SHORT && !memcmp(result, text, SHORT));
    FAILS(TRUNCATED, decode(&(huffkraft_input){NULL, 0, 0}, &restored, END, &state));
}

static void a_fault_comes_after_the_sound_blocks_and_lasts(void) {
    size_t size = round_trip(2 * BLOCK), total;
    frame[size - 100] ^= 1;
    FAILS(CHECKSUM_MISMATCH, pour(decode, frame, size, 5000, 5000, &total));
    EXPECT(total == BLOCK);
    frame[size - 100] ^= 1;
    FAILS(CHECKSUM_MISMATCH, pour(decode, frame, size, 5000, 5000, &total));
    OK(huffkraft_decoder_reset(decoder));
    OK(pour(decode, frame, size, 5000, 5000, &total));
}

static void the_limit_holds_every_way(void) {
    size_t size = round_trip(SHORT), len;
    OK(SET(decoder, LIMIT, SHORT - 1));
    FAILS(LIMIT_EXCEEDED, huffkraft_decode(decoder, frame, size, result, CAP, &len));
    FAILS(LIMIT_EXCEEDED, huffkraft_decoder_measure(decoder, frame, size, &len, &(uint64_t){0}));
    FAILS(LIMIT_EXCEEDED, huffkraft_decode_range(decoder, frame, size, 0, result, 1, &len));
    FAILS(LIMIT_EXCEEDED, pour(decode, frame, size, 99, 99, &len));
}

static void other_bytes_may_follow_a_frame(void) {
    size_t size = round_trip(SHORT), len;
    uint64_t decoded_len;
    memset(frame + size, 0, 50);
    FAILS(TRAILING_BYTES, huffkraft_decode(decoder, frame, size + 50, result, CAP, &len));
    OK(SET(decoder, ZERO_PADDING, 1));
    OK(pour(decode, frame, size + 50, 7, 7, &len));

    frame[size] = 'x';
    OK(SET(decoder, SINGLE_FRAME, 1));
    OK(huffkraft_decoder_measure(decoder, frame, size + 50, &len, &decoded_len));
    EXPECT(len == size && decoded_len == SHORT);
    for (size_t extra = 0; extra < 3; extra++) {
        int state;
        huffkraft_input input = {frame, size + extra, 0};
        OK(decode(&input, &(huffkraft_output){result, SHORT, 0}, CONTINUE, &state));
        EXPECT(state == HUFFKRAFT_STREAM_FINISHED && input.pos == size);
    }
}

static int count_down(void *checks_left) { return --*(int *)checks_left < 0; }

static void a_call_can_be_cancelled(void) {
    size_t size = round_trip(3 * BLOCK), len;
    int checks_left = 2;
    OK(huffkraft_encoder_set_cancel(encoder, count_down, &checks_left));
    OK(huffkraft_decoder_set_cancel(decoder, count_down, &checks_left));
    FAILS(CANCELLED, huffkraft_encode(encoder, text, 3 * BLOCK, result, CAP, &len));
    FAILS(CANCELLED, huffkraft_decode(decoder, frame, size, result, CAP, &len));
    OK(huffkraft_encoder_set_cancel(encoder, NULL, NULL));
    OK(huffkraft_decoder_set_cancel(decoder, NULL, NULL));
    round_trip(SHORT);
}

struct source {
    size_t len, bytes_read;
    int fails;
};

static int read_frame(void *context, uint64_t position, uint8_t *dst, size_t len) {
    struct source *source = context;
    EXPECT(position + len <= source->len);
    memcpy(dst, frame + position, len);
    source->bytes_read += len;
    return source->fails;
}

static void ranges_are_read(void) {
    struct source source = {round_trip(LONG), 0, 1};
    huffkraft_reader *reader;
    uint64_t decoded_len;
    size_t len;
    FAILS(NULL_POINTER, huffkraft_reader_new(decoder, NULL, NULL, source.len, &reader));
    FAILS(READ_FAILED, huffkraft_reader_new(decoder, read_frame, &source, source.len, &reader));
    source.fails = 0;
    FAILS(CORRUPT, huffkraft_reader_new(decoder, read_frame, &source, source.len - 1, &reader));
    OK(huffkraft_reader_new(decoder, read_frame, &source, source.len, &reader));
    OK(huffkraft_reader_len(reader, &decoded_len));
    EXPECT(decoded_len == LONG);
    source.fails = 1;
    FAILS(READ_FAILED, huffkraft_reader_read(reader, 0, result, 1, &len));
    source.fails = 0;

    static const struct { uint64_t offset; size_t len; } ranges[] = {
        {0, 100}, {BLOCK - 50, 100}, {LONG - 9, 9}, {LONG, 0}, {UINT64_MAX, 0},
    };
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++) {
        OK(huffkraft_reader_read(reader, ranges[i].offset, result, 100, &len));
        EXPECT(len == ranges[i].len && (!len || !memcmp(result, text + ranges[i].offset, len)));
        OK(huffkraft_decode_range(decoder, frame, source.len, ranges[i].offset, result + 100, 100, &len));
        EXPECT(len == ranges[i].len && !memcmp(result, result + 100, len));
    }
    EXPECT(source.bytes_read < source.len / 2);
    huffkraft_reader_free(reader);
}

static int copy_from_frame(void *context, uint64_t position, uint8_t *dst, size_t len) {
    (void)context;
    memcpy(dst, frame + position, len);
    return 0;
}

struct share {
    huffkraft_reader *reader;
    size_t first;
};

enum { THREADS = 3, PIECE = BLOCK / 2 + 5 };

static void *read_share(void *argument) {
    const struct share *share = argument;
    for (size_t at = share->first * PIECE, len; at < LONG; at += THREADS * PIECE) {
        OK(huffkraft_reader_read(share->reader, at, result + at, at + PIECE < CAP ? PIECE : CAP - at, &len));
    }
    return NULL;
}

static void threads_share_a_reader(void) {
    huffkraft_reader *reader;
    pthread_t threads[THREADS];
    struct share shares[THREADS];
    OK(huffkraft_reader_new(decoder, copy_from_frame, NULL, round_trip(LONG), &reader));
    memset(result, 0, CAP);
    for (size_t i = 0; i < THREADS; i++) {
        shares[i] = (struct share){reader, i};
        EXPECT(!pthread_create(&threads[i], NULL, read_share, &shares[i]));
    }
    for (size_t i = 0; i < THREADS; i++) EXPECT(!pthread_join(threads[i], NULL));
    EXPECT(!memcmp(result, text, LONG));
    huffkraft_reader_free(reader);
}

int main(void) {
    EXPECT(huffkraft_version_number() == HUFFKRAFT_VERSION_NUMBER);
    make_text(text, LONG);
    static void (*const tests[])(void) = {
        the_defaults_are_those_of_compress,
        compatibility_leaves_out_new_forms,
        options_take_effect,
        block_coders_have_options,
        bad_calls_change_nothing,
        streams_take_pieces_of_any_size,
        a_flush_makes_the_input_readable,
        a_fault_comes_after_the_sound_blocks_and_lasts,
        the_limit_holds_every_way,
        other_bytes_may_follow_a_frame,
        a_call_can_be_cancelled,
        ranges_are_read,
        threads_share_a_reader,
    };
    size_t count = sizeof tests / sizeof *tests;
    for (size_t i = 0; i < count; i++) {
        OK(huffkraft_encoder_new(&encoder));
        OK(huffkraft_decoder_new(&decoder));
        tests[i]();
        huffkraft_encoder_free(encoder), huffkraft_decoder_free(decoder);
    }
    printf("frames: %zu passed, 0 failed\n", count);
    return EXIT_SUCCESS;
}
