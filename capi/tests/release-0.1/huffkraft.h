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
 *   is null.
 * - There is no global state. Any thread may call any function.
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

// An option is unknown, or a length is more than any buffer can have.
#define HUFFKRAFT_ERROR_INVALID_ARGUMENT 2

// `src` and `dst` overlap.
#define HUFFKRAFT_ERROR_OVERLAP 3

// The output does not fit in `dst_cap` bytes.
#define HUFFKRAFT_ERROR_BUFFER_TOO_SMALL 4

// The original length of a block or a record is above `HUFFKRAFT_BLOCK_MAX_LEN`.
#define HUFFKRAFT_ERROR_BLOCK_TOO_LONG 5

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

// Memory could not be allocated.
#define HUFFKRAFT_ERROR_OUT_OF_MEMORY 200

// The library has a bug, which it has described on standard error.
#define HUFFKRAFT_ERROR_INTERNAL 201

// The most original bytes in a block or a record.
#define HUFFKRAFT_BLOCK_MAX_LEN 131072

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

// Room enough for any table that `huffkraft_table_save` writes.
#define HUFFKRAFT_TABLE_MAX_SAVED_LEN 512

// This header's version: major * 10000 + minor * 100 + patch.
#define HUFFKRAFT_VERSION_NUMBER 100

// Decodes blocks of every layout, for one thread at a time. Once warm, it allocates nothing.
typedef struct huffkraft_block_decoder huffkraft_block_decoder;

// Encodes blocks, for one thread at a time. Once warm, it allocates nothing.
typedef struct huffkraft_block_encoder huffkraft_block_encoder;

// One code for many records. It never changes, so threads share it with no lock, and coding with
// it allocates nothing. It codes any bytes, also those that its training lacked.
typedef struct huffkraft_table huffkraft_table;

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

// The most bytes that `huffkraft_block_encode` makes of `src_len` bytes.
size_t huffkraft_block_bound(size_t src_len);

// Makes an encoder with a `HUFFKRAFT_LAYOUT_*` and a `HUFFKRAFT_GOAL_*`. Each defaults to 0.
int huffkraft_block_encoder_new(int layout, int goal, huffkraft_block_encoder **encoder);

// Frees an encoder. Null is ignored.
void huffkraft_block_encoder_free(huffkraft_block_encoder *encoder);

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
