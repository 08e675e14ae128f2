/* Compresses standard input to standard output, or restores it with -d, in constant memory and on
 * every core. It compiles as C and as C++:
 *
 *   cc capi/examples/stream.c $(pkg-config --cflags --libs huffkraft) -o stream
 */

#include <huffkraft.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void stop(const char *message) {
    fprintf(stderr, "stream: %s\n", message);
    exit(EXIT_FAILURE);
}

static void must(int status) {
    if (status != HUFFKRAFT_OK) stop(huffkraft_error_message(status));
}

int main(int argc, char **argv) {
    static uint8_t src[1 << 16], dst[1 << 16];
    huffkraft_encoder *encoder = NULL;
    huffkraft_decoder *decoder = NULL;
    if (argc == 1) {
        must(huffkraft_encoder_new(&encoder));
        must(huffkraft_encoder_set(encoder, HUFFKRAFT_OPTION_THREADS, 0));
    } else if (argc == 2 && strcmp(argv[1], "-d") == 0) {
        must(huffkraft_decoder_new(&decoder));
        must(huffkraft_decoder_set(decoder, HUFFKRAFT_OPTION_THREADS, 0));
    } else {
        stop("usage: stream [-d] <INPUT >OUTPUT");
    }

    int state = HUFFKRAFT_STREAM_NEEDS_INPUT;
    while (state != HUFFKRAFT_STREAM_FINISHED) {
        huffkraft_input input = {src, fread(src, 1, sizeof src, stdin), 0};
        if (ferror(stdin)) stop("cannot read");
        int action = feof(stdin) ? HUFFKRAFT_ACTION_END : HUFFKRAFT_ACTION_CONTINUE;
        do {
            huffkraft_output output = {dst, sizeof dst, 0};
            int status = encoder ? huffkraft_encode_stream(encoder, &input, &output, action, &state)
                                 : huffkraft_decode_stream(decoder, &input, &output, action, &state);
            /* The blocks before a fault are sound. */
            if (fwrite(dst, 1, output.pos, stdout) != output.pos) stop("cannot write");
            must(status);
        } while (state == HUFFKRAFT_STREAM_NEEDS_ROOM);
    }
    if (fflush(stdout) != 0) stop("cannot write");

    huffkraft_encoder_free(encoder);
    huffkraft_decoder_free(decoder);
    return EXIT_SUCCESS;
}
