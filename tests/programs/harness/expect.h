/* Checks of results, and the ways in which a program ends early. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <vulkan/vulkan.h>

enum { EXIT_USAGE = 2, EXIT_SKIP = 77 };

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define CHECK(call) check_result((call), #call, __FILE__, __LINE__)
#define EXPECT(condition) expect((condition), "%s:%d: %s", __FILE__, __LINE__, #condition)

/* These end the program at once. */
_Noreturn void fail(const char *format, ...) __attribute__((format(gnu_printf, 1, 2)));
_Noreturn void skip(const char *lacking);
_Noreturn void usage(const char *arguments);
void check_result(VkResult result, const char *call, const char *file, int line);

/* These report a wrong result and let the program go on, to end with exit_status(). */
void expect(bool holds, const char *format, ...) __attribute__((format(gnu_printf, 2, 3)));
void expect_bytes(const char *what, const void *data, const void *expected, size_t size);
void expect_repeated(const char *what, const void *data, size_t count, const void *item,
                     size_t item_size);
void expect_words(const char *what, const void *data, size_t first, size_t count, uint32_t value);
/* Word i must be start + i. */
void expect_ramp(const char *what, const void *data, size_t count, uint32_t start);
/* Checks the 32-bit texels inside a box of a picture; expect_box checks those outside too. */
void expect_inside(const char *what, const void *data, uint32_t width, VkRect2D box,
                   uint32_t value);
void expect_box(const char *what, const void *data, VkExtent2D extent, VkRect2D box,
                uint32_t inside, uint32_t outside);
int exit_status(void);

uint32_t float_bits(float value);
/* Fills memory with bytes that depend only on the seed and do not compress. */
void write_noise(void *data, size_t size, uint32_t seed);
