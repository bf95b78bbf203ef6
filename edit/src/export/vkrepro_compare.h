/* Holds bytes against the captured ones, as `vkrepro replay` does. Written by vkrepro. */

#include "vkrepro_measure.h"

#include <math.h>
#include <string.h>

/* Two values agree if they are within the tolerance, or both lie between `low` and `high`. */
struct channel {
    int shift, bits;
    enum { UNORM, SNORM, UINT, SINT, FLOAT, SHARED } number;
    double tolerance;
    bool bounded;
    double low, high;
    /* For the measure of drawn content. */
    enum { LINEAR_SCALE, DEPTH_SCALE, NAMES, SRGB_CODES } kind;
    double scale;
    int32_t step;
};

/* The words of one member of what a shader stores, and the size of their usual value. */
struct field {
    enum { INTEGER, HALVES, SINGLE, DOUBLE_LOW, DOUBLE_HIGH } number;
    enum { AS_FLOAT = 1, AS_HALVES = 2, AS_BYTES = 4 } disguise;
    double scale;
};

/* How to compare elements of `bytes` each. With no channels and no fields, they must be equal. */
struct rule {
    size_t bytes;
    /* The captured VkFormat, for depth, which this GPU may hold in another. */
    uint32_t depth;
    struct channel channels[4];
    /* For the result of a query. */
    enum { NO_COUNT, ANY_SAMPLES, SAMPLES, STATISTICS } counts;
    /* For a picture, the texels in a row. */
    size_t row;
    struct allowance allowance;
    /* For a shader's results: each word's field, and the share by which floats may differ. */
    const uint8_t *words;
    const struct field *fields;
    double share;
    /* Whether they come from drawn data, may be in any order, or may be a histogram of drawn data. */
    bool loose, any_order, any_bins;
};

/* Bytes in no span are undefined. */
struct span {
    uint64_t start, end, rule;
};

struct expectation {
    const uint8_t *bytes;
    size_t size;
    const struct rule *rules;
    const struct span *spans;
    size_t span_count;
    /* In place of the bytes, where the trace had no room for them. */
    const struct sketch *sketch;
};

/* How many elements differ, and the byte at which the first starts. */
struct outcome {
    size_t wrong, first;
};

HELPER float float_from_bits(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

HELPER uint32_t word_at(const uint8_t *bytes)
{
    uint32_t word;
    return memcpy(&word, bytes, 4), word;
}

HELPER double size_of(double value)
{
    return value < 0 ? -value : value;
}

HELPER void add_wrong(struct outcome *outcome, size_t at)
{
    outcome->first = !outcome->wrong++ || at < outcome->first ? at : outcome->first;
}

HELPER uint64_t code_of(const struct channel *channel, const uint8_t *element)
{
    uint64_t code = 0;
    for (int bit = channel->bits; bit--;)
        code = code << 1 | (element[(channel->shift + bit) / 8] >> (channel->shift + bit) % 8 & 1);
    return code;
}

HELPER double power_of_two(int exponent)
{
    return exponent < 0 ? 1.0 / (double)(1ull << -exponent) : (double)(1ull << exponent);
}

HELPER double value_of(const struct channel *channel, const uint8_t *element)
{
    uint64_t code = code_of(channel, element), all = ~0ull >> (64 - channel->bits);
    double as_signed = code > all / 2 ? -(double)(all - code) - 1 : (double)code, wide;
    switch (channel->number) {
    case UNORM: return (double)code / (double)all;
    case SNORM: return code == all / 2 + 1 ? -1 : as_signed / (double)(all / 2);
    case UINT: return (double)code;
    case SINT: return as_signed;
    case SHARED: return (double)code * power_of_two((element[3] >> 3) - 24);
    case FLOAT: break;
    }
    if (channel->bits == 64)
        return memcpy(&wide, &code, 8), wide;
    if (channel->bits == 32)
        return float_from_bits((uint32_t)code);
    uint64_t half = channel->bits == 16 ? code : code << (15 - channel->bits), mantissa = half & 0x3ff;
    int exponent = half >> 10 & 31;
    double size = exponent == 31 ? mantissa ? NAN : INFINITY : (double)(exponent ? mantissa + 1024 : 2 * mantissa) * power_of_two(exponent - 25);
    return half >> 15 ? -size : size;
}

HELPER bool is_near(double one, double other, double tolerance)
{
    double size = one < 0 ? -one : one, gap = one < other ? other - one : one - other;
    return one == other || (one != one && other != other) || (gap < INFINITY && gap <= tolerance * (size > 1 ? size : 1));
}

HELPER bool agree(const struct rule *rule, const uint8_t *expected, const uint8_t *actual)
{
    for (const struct channel *channel = rule->channels; channel < rule->channels + 4 && channel->bits; channel++) {
        double one = value_of(channel, expected), other = value_of(channel, actual), tolerance = channel->tolerance;
        bool legal = channel->bounded && one >= channel->low && one <= channel->high && other >= channel->low && other <= channel->high;
        bool same = code_of(channel, expected) == code_of(channel, actual) && channel->number != SHARED;
        if (!same && !legal && !((tolerance > 0 || channel->number >= FLOAT) && is_near(one, other, tolerance)))
            return false;
    }
    return rule->channels[0].bits != 0;
}

/* The logarithm to base 2 at powers of 2, and straight between them. */
HELPER double octaves(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, 8);
    return (double)(bits >> 32) / (1 << 20) - 1023;
}

/* A shader reads an sRGB sample as linear light. This gives the code back. */
HELPER int32_t srgb_code(double light)
{
    static double halfway[255];
    for (int code = 0; code < 255 && halfway[254] == 0; code++) {
        double encoded = (code + 0.5) / 255, base = (encoded + 0.055) / 1.055, root = 1;
        for (int step = 0; step < 30; step++)
            root = (4 * root + base * base / (root * root * root * root)) / 5;
        halfway[code] = encoded <= 0.04045 ? encoded / 12.92 : base * base * root;
    }
    int code = 0;
    for (int bit = 128; bit; bit /= 2)
        code += light > halfway[code + bit - 1] ? bit : 0;
    return code;
}

HELPER int32_t level_of(const struct channel *channel, const uint8_t *element)
{
    double value = value_of(channel, element), one = 255 * CODE, scale = channel->scale;
    if (value != value)
        return 1 << 20;
    if (channel->kind == SRGB_CODES)
        return srgb_code(value) * CODE;
    if (channel->kind == NAMES)
        return (int32_t)((uint32_t)code_of(channel, element) * 0x9e3779b1u >> 20) * 256;
    if (channel->kind == DEPTH_SCALE) {
        value = value < 0 ? 0 : value > 1 ? 1 : value;
        return (int32_t)((octaves(value + scale) - octaves(1 - value + scale)) * 512 * CODE);
    }
    double above = size_of(value) <= scale ? 0 : octaves(size_of(value) / scale);
    double level = (size_of(value) <= scale ? size_of(value) / scale : 1 + (above < 64 ? above : 64)) * one + 0.5;
    return value < 0 ? -(int32_t)level : (int32_t)level;
}

/* A picture is all the spans with one rule, from `first` on. */
HELPER void judge_picture(const struct expectation *expected, const struct span *first, const uint8_t *actual, struct outcome *outcome)
{
    const struct rule *rule = &expected->rules[first->rule];
    const struct span *end = expected->spans + expected->span_count, *last = first;
    struct levels planes[4];
    size_t plane_count = 0;
    for (const struct span *span = first; span < end; span++)
        last = span->rule == first->rule ? span : last;
    size_t texels = (last->end - first->start) / rule->bytes;
    for (const struct channel *channel = rule->channels; plane_count < 4 && channel->bits; channel++) {
        struct levels *plane = &planes[plane_count++];
        *plane = (struct levels){numbers(texels), numbers(texels), channel->step};
        for (size_t at = 0; at < texels; at++)
            plane->expected[at] = plane->actual[at] = level_of(channel, expected->bytes + first->start + at * rule->bytes);
        for (const struct span *span = first; span <= last; span++)
            for (size_t at = span->start; span->rule == first->rule && at < span->end; at += rule->bytes)
                plane->actual[(at - first->start) / rule->bytes] = level_of(channel, actual + at);
    }
    int32_t *wrong = measure(planes, plane_count, texels, rule->row, &rule->allowance);
    for (size_t at = 0; at < texels; at++)
        if (wrong[at])
            add_wrong(outcome, first->start + at * rule->bytes);
    free(wrong);
    while (plane_count--)
        free(planes[plane_count].expected), free(planes[plane_count].actual);
}

HELPER bool floats_agree(double one, double other, double share, double scale)
{
    double size = size_of(one) > size_of(other) ? size_of(one) : size_of(other), allowed = share * (size > scale ? size : scale);
    return one == other || (one != one && other != other) || (allowed < INFINITY && size_of(one - other) <= allowed);
}

HELPER bool halves_agree(const uint8_t *one, const uint8_t *other, double share, double scale)
{
    bool agree = true;
    for (struct channel half = {.bits = 16, .number = FLOAT}; half.shift < 32; half.shift += 16)
        agree &= floats_agree(value_of(&half, one), value_of(&half, other), share > 1.0 / 256 ? share : 1.0 / 256, scale);
    return agree;
}

HELPER bool bytes_agree(const uint8_t *one, const uint8_t *other, int codes)
{
    return abs(one[0] - other[0]) <= codes && abs(one[1] - other[1]) <= codes && abs(one[2] - other[2]) <= codes && abs(one[3] - other[3]) <= codes;
}

/* Small and negative integers are not floats of a size that programs use. */
HELPER bool is_ordinary(uint32_t word)
{
    return !(word << 1) || ((word >> 23 & 0xff) >= 127 - 40 && (word >> 23 & 0xff) < 127 + 40);
}

HELPER bool has_normal_halves(uint32_t word)
{
    return (!(word & 0x7fff) || word & 0x7c00) && (!(word & 0x7fff0000) || word & 0x7c000000);
}

HELPER double from_high_word(uint32_t word)
{
    double value;
    return memcpy(&value, &(uint64_t){(uint64_t)word << 32}, 8), value;
}

HELPER bool words_agree(const struct rule *rule, const struct field *field, const uint8_t *expected, const uint8_t *actual)
{
    uint32_t one = word_at(expected), other = word_at(actual), less = one < other ? one : other;
    bool as_floats = floats_agree(float_from_bits(one), float_from_bits(other), rule->share, field->scale);
    if (rule->share == 0)
        return false;
    switch (field->number) {
    case SINGLE: return as_floats;
    case HALVES: return halves_agree(expected, actual, rule->share, field->scale);
    case DOUBLE_LOW: return true;
    case DOUBLE_HIGH: return floats_agree(from_high_word(one), from_high_word(other), rule->share, field->scale);
    case INTEGER: break;
    }
    return (field->disguise & AS_FLOAT && is_ordinary(one) && is_ordinary(other) && as_floats) ||
           (field->disguise & AS_HALVES && has_normal_halves(one) && has_normal_halves(other) && halves_agree(expected, actual, rule->share, field->scale)) ||
           (field->disguise & AS_BYTES && bytes_agree(expected, actual, 1)) ||
           (rule->loose && less >= 1 << 16 && bytes_agree(expected, actual, 4)) ||
           (rule->loose && less < 1 << 24 && one + other - 2 * less <= most(less >> 5, less >= 8));
}

/* Sums of this are equal only for the same words of each field, in any order. */
HELPER uint64_t mixed(uint64_t field, uint32_t word)
{
    uint64_t once = ((field << 32 | word) + 1) * 0x9e3779b97f4a7c15u;
    return ((once ^ once >> 29) * 0xbf58476d1ce4e5b9u) ^ once >> 17;
}

HELPER void judge_results(const struct rule *rule, const struct span *span, const uint8_t *expected, const uint8_t *actual, struct outcome *outcome)
{
    struct outcome own = *outcome;
    /* For a histogram: all its counts, those that are too many so far, and how far they have been moved. */
    uint64_t used = 0, order = 0, total = 0, moved = 0;
    int64_t surplus = 0, run = 0, longest_run = 0;
    for (size_t at = span->start; at < span->end; at += 4) {
        uint32_t one = word_at(expected + at), other = word_at(actual + at);
        uint8_t field = rule->words[(at - span->start) / 4];
        used += one != 0, total += one, surplus += (int64_t)other - one;
        moved += moved < UINT64_MAX / 2 ? (uint64_t)llabs(surplus) : 0;
        order += mixed(field, one) - mixed(field, other);
        run = one != other && !words_agree(rule, &rule->fields[field], expected + at, actual + at) ? run + 1 : 0;
        longest_run = most(longest_run, run);
        if (run)
            add_wrong(&own, at);
    }
    bool are_few = own.wrong - outcome->wrong <= used / 32 && longest_run <= 32;
    if (!(rule->any_order && !order) && !(rule->any_bins && !surplus && moved <= total) && !(rule->loose && are_few))
        *outcome = own;
}

HELPER bool counts_agree(const struct rule *rule, const uint8_t *expected, const uint8_t *actual, bool same_driver)
{
    double one = value_of(rule->channels, expected), other = value_of(rule->channels, actual);
    if (rule->counts == STATISTICS)
        return !same_driver;
    return (one == 0) == (other == 0) && (rule->counts == ANY_SAMPLES || (!same_driver && size_of(one - other) <= 0.02 * one + 4));
}

/* The driver that captured the bytes must repeat its pictures and results exactly. */
HELPER struct outcome judge(const struct expectation *expected, const uint8_t *actual, bool same_driver)
{
    struct outcome outcome = {0, 0};
    const uint8_t *own = expected->bytes;
    uint64_t next_rule = 0;
    if (!memcmp(own, actual, expected->size))
        return outcome;
    for (const struct span *span = expected->spans; span < expected->spans + expected->span_count; span++) {
        const struct rule *rule = &expected->rules[span->rule];
        /* Rules are numbered as they first appear. */
        bool is_first = span->rule == next_rule;
        next_rule += is_first;
        if (rule->row && !same_driver) {
            if (is_first)
                judge_picture(expected, span, actual, &outcome);
        } else if (rule->fields && !same_driver) {
            judge_results(rule, span, own, actual, &outcome);
        } else {
            for (size_t at = span->start; at < span->end; at += rule->bytes)
                if (memcmp(own + at, actual + at, rule->bytes) && !agree(rule, own + at, actual + at) &&
                    !(rule->counts && counts_agree(rule, own + at, actual + at, same_driver)))
                    add_wrong(&outcome, at);
        }
    }
    return outcome;
}
