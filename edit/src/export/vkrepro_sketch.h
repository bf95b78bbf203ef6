/* Holds bytes against the digests and coarse values that a trace has in their place. Written by vkrepro. */

#include "vkrepro_compare.h"

/* When another digest of a tile is a difference. */
enum { NOT_COMPARED, NEVER, ON_SAME_DRIVER, ALWAYS };

struct sketch {
    /* For each tile: its digest, then each channel's mean and spread as floats. */
    const uint8_t *tiles;
    const uint8_t *proofs;
    /* In elements. */
    size_t width, height, slices, side;
};

HELPER uint64_t digest(uint64_t all, const uint8_t *bytes, size_t size)
{
    for (size_t at = 0, step; at < size; at += step) {
        uint64_t word = 0;
        memcpy(&word, bytes + at, step = size - at < 8 ? 1 : 8);
        all = (all ^ word) * 0x9e3779b97f4a7c15u;
        all ^= all >> 32;
    }
    return all;
}

HELPER double stored_value(const uint8_t *tile, size_t nth)
{
    return float_from_bits(word_at(tile + 8 + 4 * nth));
}

/* `corner` is the tile's first element, and `pitch` the bytes from row to row. */
HELPER bool is_far_off(const struct rule *rule, const uint8_t *tile, const double *scales, const uint8_t *corner, size_t pitch, size_t columns, size_t rows)
{
    for (size_t nth = 0; nth < 4 && rule->channels[nth].bits && columns >= 16 && rows >= 16; nth++) {
        double sum = 0, low = INFINITY, high = -INFINITY, spread = stored_value(tile, 2 * nth + 1);
        for (size_t y = 0; y < rows; y++) {
            double value = value_of(&rule->channels[nth], corner + y * pitch + y * 27 % columns * rule->bytes);
            sum += value, low = value < low ? value : low, high = value > high ? value : high;
        }
        if (size_of(sum / (double)rows - stored_value(tile, 2 * nth)) > scales[nth] / 8 + (high - low > spread ? high - low : spread) / 2)
            return true;
    }
    return false;
}

/* It counts tiles. `repeats` says whether this is the driver that captured them; `moved`, whether the bytes are not as it stored them. */
HELPER struct outcome judge_sketch(const struct expectation *expected, uint8_t *actual, bool repeats, bool moved)
{
    const struct sketch *sketch = expected->sketch;
    const struct rule *rule = expected->rules;
    size_t side = sketch->side, across = (sketch->width + side - 1) / side, down = (sketch->height + side - 1) / side;
    size_t count = across * down * sketch->slices, channels = 0, pitch = sketch->width * rule->bytes, end = 0;
    struct outcome outcome = {0, 0};
    double scales[4] = {1, 1, 1, 1};
    while (channels < 4 && rule->channels[channels].bits)
        channels++;
    for (size_t at = 0; at < expected->span_count; end = expected->spans[at++].end)
        memset(actual + end, 0, expected->spans[at].start - end);
    memset(actual + end, 0, expected->size - end);
    for (size_t at = 0; at < count * channels; at++) {
        const uint8_t *tile = sketch->tiles + at / channels * (8 + 8 * channels);
        double size = size_of(stored_value(tile, at % channels * 2)) + stored_value(tile, at % channels * 2 + 1);
        scales[at % channels] = size < INFINITY && size > scales[at % channels] ? size : scales[at % channels];
    }
    for (size_t nth = 0; nth < count; nth++) {
        size_t x = nth % across * side, y = nth / across % down * side, start = (nth / across / down * sketch->height + y) * pitch + x * rule->bytes;
        size_t columns = sketch->width - x < side ? sketch->width - x : side, rows = sketch->height - y < side ? sketch->height - y : side;
        const uint8_t *tile = sketch->tiles + nth * (8 + 8 * channels), proof = sketch->proofs[nth];
        uint64_t own = 0;
        for (size_t row = 0; row < rows; row++)
            own = digest(own, actual + start + row * pitch, columns * rule->bytes);
        bool is_proof = !moved && (proof == ALWAYS || (proof == ON_SAME_DRIVER && repeats));
        if (proof != NOT_COMPARED && memcmp(&own, tile, 8) && (is_proof || is_far_off(rule, tile, scales, actual + start, pitch, columns, rows)))
            add_wrong(&outcome, start);
    }
    return outcome;
}
