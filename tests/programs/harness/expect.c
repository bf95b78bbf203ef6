/* Checks of results. Each reports only the first wrong item that it finds. */
#include "expect.h"

#include <errno.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#define program_invocation_short_name __argv[0]
#endif

static atomic_bool failed;

static void report(const char *format, va_list arguments) {
    fprintf(stderr, "%s: ", program_invocation_short_name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(format, arguments);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

void skip(const char *lacking) {
    fprintf(stderr, "%s: skipped for lack of %s\n", program_invocation_short_name, lacking);
    exit(EXIT_SKIP);
}

void usage(const char *arguments) {
    fprintf(stderr, "usage: %s %s\n", program_invocation_short_name, arguments);
    exit(EXIT_USAGE);
}

void check_result(VkResult result, const char *call, const char *file, int line) {
    if (result < 0) {
        fail("%s:%d: %s returned %d", file, line, call, result);
    }
}

void expect(bool holds, const char *format, ...) {
    if (holds) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    report(format, arguments);
    va_end(arguments);
    failed = true;
}

static bool same_bytes(const char *what, const uint8_t *data, size_t offset,
                       const uint8_t *expected, size_t size) {
    for (size_t i = 0; i < size; i++) {
        if (data[offset + i] != expected[i]) {
            expect(false, "%s: byte %zu is 0x%02x, not 0x%02x", what, offset + i, data[offset + i],
                   expected[i]);
            return false;
        }
    }
    return true;
}

static bool same_word(const char *what, const uint32_t *words, size_t index, uint32_t value) {
    if (words[index] != value) {
        expect(false, "%s: word %zu is 0x%08x, not 0x%08x", what, index, words[index], value);
    }
    return words[index] == value;
}

void expect_bytes(const char *what, const void *data, const void *expected, size_t size) {
    same_bytes(what, data, 0, expected, size);
}

void expect_repeated(const char *what, const void *data, size_t count, const void *item,
                     size_t item_size) {
    for (size_t i = 0; i < count; i++) {
        if (!same_bytes(what, data, i * item_size, item, item_size)) {
            return;
        }
    }
}

void expect_words(const char *what, const void *data, size_t first, size_t count, uint32_t value) {
    for (size_t i = first; i < first + count; i++) {
        if (!same_word(what, data, i, value)) {
            return;
        }
    }
}

void expect_ramp(const char *what, const void *data, size_t count, uint32_t start) {
    for (size_t i = 0; i < count; i++) {
        if (!same_word(what, data, i, start + i)) {
            return;
        }
    }
}

void expect_inside(const char *what, const void *data, uint32_t width, VkRect2D box,
                   uint32_t value) {
    for (uint32_t y = 0; y < box.extent.height; y++) {
        for (uint32_t x = 0; x < box.extent.width; x++) {
            if (!same_word(what, data, (box.offset.y + y) * width + box.offset.x + x, value)) {
                return;
            }
        }
    }
}

void expect_box(const char *what, const void *data, VkExtent2D extent, VkRect2D box,
                uint32_t inside, uint32_t outside) {
    for (uint32_t y = 0; y < extent.height; y++) {
        for (uint32_t x = 0; x < extent.width; x++) {
            /* Left of or above the box, the unsigned difference wraps to a large number. */
            bool within =
                x - box.offset.x < box.extent.width && y - box.offset.y < box.extent.height;
            if (!same_word(what, data, y * extent.width + x, within ? inside : outside)) {
                return;
            }
        }
    }
}

int exit_status(void) {
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

uint32_t float_bits(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

void write_noise(void *data, size_t size, uint32_t seed) {
    uint8_t *bytes = data;
    uint64_t state = seed;
    for (size_t i = 0; i < size; i++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        bytes[i] = state >> 56;
    }
}
