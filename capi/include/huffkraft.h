/*
 * huffkraft: fast canonical Huffman coding. SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * These rules hold for every function:
 *
 * - An `int` result is a status, and 0 is success. Codes from 1 to 99 blame the call, from 100 to
 *   199 the input's bytes, and from 200 on the machine or the library. Later versions may add
 *   codes to each range.
 * - A pointer is null, or is valid for its whole length until the call returns. A buffer of length
 *   0 may be null. Any other null pointer is an error, and so is overlap of `src` and `dst`.
 * - Buffers need no padding or alignment. `src` may hold any bytes: it is never trusted.
 * - All of `dst` may be overwritten. The output is its first `*written` bytes.
 *   After an error, `dst` holds unspecified bytes, a resulting length is 0, and a resulting object
 *   is null. Streams differ: they write only the bytes that they count, also when they fail.
 * - Any thread may call any function. The only global state is a pool of threads, which starts when
 *   `HUFFKRAFT_OPTION_THREADS` is first put to use.
 */

#ifndef HUFFKRAFT_H
#define HUFFKRAFT_H

/* Generated from capi/src by capi/generate-header. */

#include <stddef.h>
#include <stdint.h>

// Success.
#define HUFFKRAFT_OK 0

// A pointer is null where data or a result is needed.
#define HUFFKRAFT_ERROR_NULL_POINTER 1

// An option, a value or an action is unknown, or a length or a position is impossible.
#define HUFFKRAFT_ERROR_INVALID_ARGUMENT 2

// `src` and `dst` overlap.
#define HUFFKRAFT_ERROR_OVERLAP 3

// The output does not fit in `dst_cap` bytes.
#define HUFFKRAFT_ERROR_BUFFER_TOO_SMALL 4

// The original length of a block or a record is above `HUFFKRAFT_BLOCK_MAX_LEN`.
#define HUFFKRAFT_ERROR_BLOCK_TOO_LONG 5

// An option is set while a stream is under way, or a stream that is ending is told to go on.
#define HUFFKRAFT_ERROR_WRONG_STATE 6

// The caller's `huffkraft_cancel_fn` stopped the call.
#define HUFFKRAFT_ERROR_CANCELLED 7

// An encoder has a base, and also no checksums or an earlier release's compatibility.
#define HUFFKRAFT_ERROR_BASE_NOT_ALLOWED 8

// The input breaks the format's rules, in a way that has no code of its own.
#define HUFFKRAFT_ERROR_CORRUPT 100

// The input ends before its data does.
#define HUFFKRAFT_ERROR_TRUNCATED 101

// Bytes are left over after the data.
#define HUFFKRAFT_ERROR_TRAILING_BYTES 102

// A block of a frame does not match its checksum.
#define HUFFKRAFT_ERROR_CHECKSUM_MISMATCH 103

// The input does not begin as a frame does.
#define HUFFKRAFT_ERROR_NOT_A_FRAME 104

// The input does not begin as a saved table does.
#define HUFFKRAFT_ERROR_NOT_A_TABLE 105

// The input has an unknown version or form: it is damaged, or was written by a newer version.
#define HUFFKRAFT_ERROR_UNSUPPORTED 106

// The input holds more than `HUFFKRAFT_OPTION_LIMIT` allows.
#define HUFFKRAFT_ERROR_LIMIT_EXCEEDED 107

// The input was coded against a base, and the decoder has none.
#define HUFFKRAFT_ERROR_MISSING_BASE 108

// The input was coded against another base than the decoder's, or is damaged.
#define HUFFKRAFT_ERROR_WRONG_BASE 109

// The bytes for a base are frames that need a base themselves.
#define HUFFKRAFT_ERROR_BASE_NEEDS_BASE 110

// Memory could not be allocated.
#define HUFFKRAFT_ERROR_OUT_OF_MEMORY 200

// The library has a bug, which it has described on standard error.
#define HUFFKRAFT_ERROR_INTERNAL 201

// The caller's `huffkraft_read_fn` failed, or a base is made of damaged frames.
#define HUFFKRAFT_ERROR_READ_FAILED 202

// Encoders: 1 gives each block of a frame a checksum, which is the default, and 0 does not.
#define HUFFKRAFT_OPTION_CHECKSUMS 1

// Encoders: the bytes in each element of the input, 1, 2, 4 or 8, or 0, the default, to detect them.
#define HUFFKRAFT_OPTION_WIDTH 2

// Encoders and block encoders: a `HUFFKRAFT_GOAL_*`.
#define HUFFKRAFT_OPTION_GOAL 3

// Encoders and block encoders: a `HUFFKRAFT_LAYOUT_*`.
#define HUFFKRAFT_OPTION_LAYOUT 4

// Encoders and decoders: the most threads to use, the calling one among them, or 0 for one on each
// core. The default is 1. The bytes are the same for any value.
#define HUFFKRAFT_OPTION_THREADS 5

// Every coder: the CPU instructions to use, as an index of `huffkraft_backend_name`. The default is
// 0, the fastest. The bytes are the same for any value.
#define HUFFKRAFT_OPTION_BACKEND 6

// Decoders: the most original bytes that an input may hold. The default is `UINT64_MAX`.
#define HUFFKRAFT_OPTION_LIMIT 7

// Decoders: 1 skips zeros after each frame, and 0, the default, refuses them.
#define HUFFKRAFT_OPTION_ZERO_PADDING 8

// Decoders: 1 stops at the end of the first frame, whatever follows it. The default is 0.
#define HUFFKRAFT_OPTION_SINGLE_FRAME 9

// Encoders: the number of interleaved channels, such as 3 for RGB. The default is 0, which detects it.
#define HUFFKRAFT_OPTION_CHANNELS 10

// Encoders and block encoders: a `HUFFKRAFT_COMPATIBILITY_*`.
#define HUFFKRAFT_OPTION_COMPATIBILITY 11

// The layout is chosen for each block from its length and counts, never from the CPU.
#define HUFFKRAFT_LAYOUT_AUTO 0

// Independent bit streams: the fastest for short blocks, and on CPUs without byte shuffles.
#define HUFFKRAFT_LAYOUT_STREAMS 1

// One bitmap for each node of the code's tree: the fastest elsewhere.
#define HUFFKRAFT_LAYOUT_PIVOT 2

// The code is chosen for speed in both directions.
#define HUFFKRAFT_GOAL_SPEED 0

// The code is chosen for the smallest output.
#define HUFFKRAFT_GOAL_SIZE 1

// Every stored form may be written. This is the default.
#define HUFFKRAFT_COMPATIBILITY_LATEST 0

// Only what release 0.1 can read is written.
#define HUFFKRAFT_COMPATIBILITY_V0_1 1

// Only what release 0.2 can read is written.
#define HUFFKRAFT_COMPATIBILITY_V0_2 2

// More input follows. Some output may be held back until then.
#define HUFFKRAFT_ACTION_CONTINUE 0

// More input follows, but all the output that this input allows is wanted now.
#define HUFFKRAFT_ACTION_FLUSH 1

// This is the last of the input.
#define HUFFKRAFT_ACTION_END 2

// All the input is taken, and the action is done. The stream goes on with more.
#define HUFFKRAFT_STREAM_NEEDS_INPUT 0

// The output is full. Make room, and call again with the same action and the rest of the input.
#define HUFFKRAFT_STREAM_NEEDS_ROOM 1

// The stream has ended, and all its output is written. The next call starts another.
#define HUFFKRAFT_STREAM_FINISHED 2

// The most original bytes in a block or a record.
#define HUFFKRAFT_BLOCK_MAX_LEN 131072

// Room enough for any table that `huffkraft_table_save` writes.
#define HUFFKRAFT_TABLE_MAX_SAVED_LEN 512

// This header's version: major * 10000 + minor * 100 + patch.
#define HUFFKRAFT_VERSION_NUMBER 300

// An earlier file to code against. If its bytes are frames, it stands for their original bytes.
//
// Any number of coders and threads may share it. Its bytes must stay readable and unchanged until it
// has been freed, and every coder and reader that has it has been freed or given another. So no `dst`
// may overlap them.
typedef struct huffkraft_base huffkraft_base;

// Decodes blocks of every layout, for one thread at a time. Once warm, it allocates nothing.
typedef struct huffkraft_block_decoder huffkraft_block_decoder;

// Encodes blocks, for one thread at a time. Once warm, it allocates nothing.
typedef struct huffkraft_block_encoder huffkraft_block_encoder;

// Reads frames, for one calling thread at a time.
typedef struct huffkraft_decoder huffkraft_decoder;

// Writes frames, for one calling thread at a time.
typedef struct huffkraft_encoder huffkraft_encoder;

// Reads ranges of the frames in a source, such as a file. Any number of threads may read at once if
// its `huffkraft_read_fn` allows that, as one that calls `pread` does.
typedef struct huffkraft_reader huffkraft_reader;

// One code for many records. It never changes, so threads share it with no lock, and coding with
// it allocates nothing. It codes any bytes, also those that its training lacked.
typedef struct huffkraft_table huffkraft_table;

// Returns other than 0 to stop the call. It runs on the calling thread, between blocks, and must
// neither use the coder nor throw.
typedef int (*huffkraft_cancel_fn)(void *context);

// The input of a stream. A call takes bytes from `src + pos` up to `src + len`, and moves `pos`.
typedef struct {
  // The buffer, which may be another one in each call.
  const uint8_t *src;
  // The number of bytes in it.
  size_t len;
  // How many of those have been taken.
  size_t pos;
} huffkraft_input;

// The output of a stream. A call writes bytes from `dst + pos` up to `dst + cap`, and moves `pos`.
typedef struct {
  // The buffer, which may be another one in each call.
  uint8_t *dst;
  // The number of bytes that it has room for.
  size_t cap;
  // How many of those have been written.
  size_t pos;
} huffkraft_output;

// Copies exactly `len` bytes of a source, from `position` on, to `dst`, and returns 0. Any other result
// is a failure. It is never asked for bytes past the source's end. It must not throw, nor use the object
// that it reads for.
typedef int (*huffkraft_read_fn)(void *context, uint64_t position, uint8_t *dst, size_t len);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Describes any status, known or not, in a static string.
const char *huffkraft_error_message(int status);

// The most bytes that `huffkraft_compress` makes of `src_len` bytes. It saturates at `SIZE_MAX`.
size_t huffkraft_compress_bound(size_t src_len);

// Writes `src` as one checksummed frame, which is what a `.hk` file holds.
int huffkraft_compress(const uint8_t *src,
                       size_t src_len,
                       uint8_t *dst,
                       size_t dst_cap,
                       size_t *written);

// Restores the bytes of `src`, which is one frame or several in a row.
int huffkraft_decompress(const uint8_t *src,
                         size_t src_len,
                         uint8_t *dst,
                         size_t dst_cap,
                         size_t *written);

// Finds the number of bytes that `huffkraft_decompress` makes of `src`, without decoding it.
//
// The result is the input's own claim. If you do not trust the input, compare it with a limit
// before you allocate that much.
int huffkraft_decompressed_len(const uint8_t *src, size_t src_len, uint64_t *len);

// Names a backend that this CPU runs, in a string such as "avx2". 32 bytes are room enough.
//
// They are counted from 0, fastest first. An `index` past the last is an invalid argument.
int huffkraft_backend_name(uint64_t index, char *dst, size_t dst_cap);

// Makes an encoder with the default options.
int huffkraft_encoder_new(huffkraft_encoder **encoder);

// Frees the encoder, and any stream that it has under way. Null is ignored.
void huffkraft_encoder_free(huffkraft_encoder *encoder);

// Sets a `HUFFKRAFT_OPTION_*` for all later calls. No stream may be under way.
int huffkraft_encoder_set(huffkraft_encoder *encoder, int option, uint64_t value);

// Says what is known of the arrays to come. A wrong hint costs only time. No stream may be under way.
//
// `field_lens` has the bytes in each field of an item, padding too: {4} for `float`, or {8, 4, 4} for a
// structure of a `double` and an `int32_t`. `shape` has the dimensions, the fastest last. Either may be empty.
int huffkraft_encoder_set_hint(huffkraft_encoder *encoder,
                               const size_t *field_lens,
                               size_t field_count,
                               const size_t *shape,
                               size_t rank);

// Lets `is_cancelled` stop `huffkraft_encode`. Null takes that back.
int huffkraft_encoder_set_cancel(huffkraft_encoder *encoder,
                                 huffkraft_cancel_fn is_cancelled,
                                 void *context);

// Abandons any stream that is under way, or has failed. The options stay.
int huffkraft_encoder_reset(huffkraft_encoder *encoder);

// Like `huffkraft_compress`, with the encoder's options and memory.
int huffkraft_encode(huffkraft_encoder *encoder,
                     const uint8_t *src,
                     size_t src_len,
                     uint8_t *dst,
                     size_t dst_cap,
                     size_t *written);

// Writes one frame from pieces of any size, in constant memory.
//
// `action` is a `HUFFKRAFT_ACTION_*`, and `*state` becomes a `HUFFKRAFT_STREAM_*`. A flush ends the
// current block. Without flushes, the bytes are those of `huffkraft_encode`.
int huffkraft_encode_stream(huffkraft_encoder *encoder,
                            huffkraft_input *input,
                            huffkraft_output *output,
                            int action,
                            int *state);

// Makes a decoder with the default options.
int huffkraft_decoder_new(huffkraft_decoder **decoder);

// Frees the decoder, and any stream that it has under way. Null is ignored.
void huffkraft_decoder_free(huffkraft_decoder *decoder);

// Sets a `HUFFKRAFT_OPTION_*` for all later calls. No stream may be under way.
int huffkraft_decoder_set(huffkraft_decoder *decoder, int option, uint64_t value);

// Lets `is_cancelled` stop `huffkraft_decode`. Null takes that back.
int huffkraft_decoder_set_cancel(huffkraft_decoder *decoder,
                                 huffkraft_cancel_fn is_cancelled,
                                 void *context);

// Abandons any stream that is under way, or has failed. The options stay.
int huffkraft_decoder_reset(huffkraft_decoder *decoder);

// Like `huffkraft_decompress`, with the decoder's options and memory.
int huffkraft_decode(huffkraft_decoder *decoder,
                     const uint8_t *src,
                     size_t src_len,
                     uint8_t *dst,
                     size_t dst_cap,
                     size_t *written);

// Like `huffkraft_decompressed_len`, with the decoder's options.
//
// It also finds how many bytes of `src` the frames take, which with `HUFFKRAFT_OPTION_SINGLE_FRAME`
// is where the rest begins.
int huffkraft_decoder_measure(huffkraft_decoder *decoder,
                              const uint8_t *src,
                              size_t src_len,
                              size_t *encoded_len,
                              uint64_t *decoded_len);

// Restores frames from pieces of any size, in constant memory.
//
// `action` is a `HUFFKRAFT_ACTION_*`, and `*state` becomes a `HUFFKRAFT_STREAM_*`. Only
// `HUFFKRAFT_ACTION_END` can tell that the input was cut short. With `HUFFKRAFT_OPTION_SINGLE_FRAME`,
// the stream finishes by itself, and `input->pos` is then just past the frame.
//
// A fault in the input comes after the blocks before it, which `output->pos` counts. Every later call
// gives it again, until `huffkraft_decoder_reset`.
int huffkraft_decode_stream(huffkraft_decoder *decoder,
                            huffkraft_input *input,
                            huffkraft_output *output,
                            int action,
                            int *state);

// Restores the original bytes of `src` from `offset` on, and decodes only the blocks that hold them.
//
// It writes `dst_cap` bytes, or as many as there are. Each call reads the indexes anew, which a
// `huffkraft_reader` does once.
int huffkraft_decode_range(const huffkraft_decoder *decoder,
                           const uint8_t *src,
                           size_t src_len,
                           uint64_t offset,
                           uint8_t *dst,
                           size_t dst_cap,
                           size_t *written);

// Makes a reader for a source of `source_len` bytes, and reads its indexes.
//
// It takes the options and the base of `decoder`. `read` and `context` must last as long as the reader.
int huffkraft_reader_new(const huffkraft_decoder *decoder,
                         huffkraft_read_fn read,
                         void *context,
                         uint64_t source_len,
                         huffkraft_reader **reader);

// Frees a reader. Null is ignored.
void huffkraft_reader_free(huffkraft_reader *reader);

// Gives the number of original bytes in the source.
int huffkraft_reader_len(const huffkraft_reader *reader, uint64_t *len);

// Like `huffkraft_decode_range`. No error is final: the call can be made again, and a damaged block
// fails only the ranges that need it. It decodes, and reads the source, on the calling thread, and waits
// for no other.
int huffkraft_reader_read(huffkraft_reader *reader,
                          uint64_t offset,
                          uint8_t *dst,
                          size_t dst_cap,
                          size_t *written);

// Makes a base of the bytes at `src`, which are not copied.
int huffkraft_base_from_memory(const uint8_t *src, size_t src_len, huffkraft_base **base);

// Makes a base of a source of `source_len` bytes. `read` and `context` must last as its bytes do.
//
// Threads that share the base, or a reader that has it, call `read` at once. With
// `HUFFKRAFT_OPTION_THREADS` so do the library's own, also between the calls of a stream and after its
// reset. Freeing the last object that has the base waits for those.
int huffkraft_base_from_callback(huffkraft_read_fn read,
                                 void *context,
                                 uint64_t source_len,
                                 huffkraft_base **base);

// Frees a base. Coders that were given it go on using its bytes. Null is ignored.
void huffkraft_base_free(huffkraft_base *base);

// Codes each later block against `base`, where that makes it smaller. No stream may be under way.
int huffkraft_encoder_set_base(huffkraft_encoder *encoder, const huffkraft_base *base);

// Gives the base that frames were coded against, for all later calls and readers. Frames that need none
// decode as before. No stream may be under way.
int huffkraft_decoder_set_base(huffkraft_decoder *decoder,
                               const huffkraft_base *base);

// The most bytes that `huffkraft_block_encode` makes of `src_len` bytes.
size_t huffkraft_block_bound(size_t src_len);

// Makes an encoder with a `HUFFKRAFT_LAYOUT_*` and a `HUFFKRAFT_GOAL_*`. Each defaults to 0.
int huffkraft_block_encoder_new(int layout, int goal, huffkraft_block_encoder **encoder);

// Frees an encoder. Null is ignored.
void huffkraft_block_encoder_free(huffkraft_block_encoder *encoder);

// Sets a `HUFFKRAFT_OPTION_*` for all later calls.
int huffkraft_block_encoder_set(huffkraft_block_encoder *encoder, int option, uint64_t value);

// Writes `src` as one block. A block holds its code, but neither of its lengths and no checksum.
int huffkraft_block_encode(huffkraft_block_encoder *encoder,
                           const uint8_t *src,
                           size_t src_len,
                           uint8_t *dst,
                           size_t dst_cap,
                           size_t *written);

// Makes a decoder.
int huffkraft_block_decoder_new(huffkraft_block_decoder **decoder);

// Frees a decoder. Null is ignored.
void huffkraft_block_decoder_free(huffkraft_block_decoder *decoder);

// Sets a `HUFFKRAFT_OPTION_*` for all later calls.
int huffkraft_block_decoder_set(huffkraft_block_decoder *decoder, int option, uint64_t value);

// Decodes `src`, which is exactly one block. `dst_len` is exactly the original length.
//
// Damage that leaves the block well formed gives other bytes rather than an error.
int huffkraft_block_decode(huffkraft_block_decoder *decoder,
                           const uint8_t *src,
                           size_t src_len,
                           uint8_t *dst,
                           size_t dst_len);

// Trains a table on `count` samples, where `samples[i]` has `sample_lens[i]` bytes.
int huffkraft_table_from_samples(const uint8_t *const *samples,
                                 const size_t *sample_lens,
                                 size_t count,
                                 huffkraft_table **table);

// Trains a table on 256 counts, one for each byte value.
int huffkraft_table_from_counts(const uint64_t *counts, huffkraft_table **table);

// Checks and loads a table from exactly the bytes that `huffkraft_table_save` wrote.
int huffkraft_table_load(const uint8_t *src, size_t src_len, huffkraft_table **table);

// Writes a table in its saved form, of at most `HUFFKRAFT_TABLE_MAX_SAVED_LEN` bytes.
int huffkraft_table_save(const huffkraft_table *table,
                         uint8_t *dst,
                         size_t dst_cap,
                         size_t *written);

// Frees a table. Null is ignored.
void huffkraft_table_free(huffkraft_table *table);

// Encodes one record, into at most `src_len` bytes. They hold no table, length or checksum.
//
// Short records are faster with 64 spare bytes in `dst`.
int huffkraft_table_encode(const huffkraft_table *table,
                           const uint8_t *src,
                           size_t src_len,
                           uint8_t *dst,
                           size_t dst_cap,
                           size_t *written);

// Decodes `src`, which is exactly one record. `dst_len` is exactly the original length.
//
// Damage, or another table than the encoder's, may give other bytes rather than an error.
int huffkraft_table_decode(const huffkraft_table *table,
                           const uint8_t *src,
                           size_t src_len,
                           uint8_t *dst,
                           size_t dst_len);

// The linked library's version, in the form of `HUFFKRAFT_VERSION_NUMBER`.
uint32_t huffkraft_version_number(void);

// The linked library's version as a static string, such as "1.2.3".
const char *huffkraft_version(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* HUFFKRAFT_H */
