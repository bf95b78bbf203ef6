/* Tells a fault in a picture from the noise between two honest GPUs, as `vkrepro replay` does. Written by vkrepro. */

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Not every program uses every helper. */
#define HELPER static inline

/* The levels in a step of an 8-bit channel, the parts in which shares are counted, and a tile's side. */
enum { CODE = 16, PARTS = 256, TILE = 8, LARGEST_STEP = 255 * CODE };

/* How well its surroundings explain a texel's difference. */
enum { EQUAL, NOISE, EDGE, STRAY, SOLID };

/* How far honest GPUs may be apart, by what drew the picture. vkrepro's manual explains each number. */
struct allowance {
    int64_t flat, slope, drift, edges, strays, patch[2], solid, spot[2], sharpness;
};

/* One channel of both pictures, and the levels from one of its values to the next. */
struct levels {
    int32_t *expected, *actual, step;
};

/* Over a tile or a window. The last four are for each channel. */
struct sums {
    int64_t texels, loud, busy, drift[4], contrast[4], sharpness[2][4];
};

struct survey {
    size_t texels, width, across, down;
    int32_t *classes, *has_contrast, *wrong;
    struct sums *tiles;
};

HELPER void *zeroed(size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    if (!memory)
        fputs("out of memory\n", stderr), exit(2);
    return memory;
}

HELPER int32_t *numbers(size_t count)
{
    return zeroed(count, sizeof(int32_t));
}

HELPER int64_t least(int64_t one, int64_t other)
{
    return one < other ? one : other;
}

HELPER int64_t most(int64_t one, int64_t other)
{
    return one > other ? one : other;
}

/* Puts a texel and those around it in `near`, and returns how many they are. */
HELPER int around(const struct survey *survey, size_t at, size_t near[9])
{
    size_t x = at % survey->width, y = at / survey->width;
    int count = 0;
    for (size_t row = y - (y > 0); row <= y + 1; row++)
        for (size_t column = x - (x > 0); column <= x + 1 && column < survey->width; column++)
            if (row * survey->width + column < survey->texels)
                near[count++] = row * survey->width + column;
    return count;
}

HELPER struct sums *tile_of(const struct survey *survey, size_t at)
{
    return &survey->tiles[at / survey->width / TILE * survey->across + at % survey->width / TILE];
}

HELPER void survey_channel(struct survey *survey, const struct levels *plane, size_t channel, const struct allowance *allowance)
{
    const int32_t *sides[2] = {plane->expected, plane->actual};
    int64_t flat = allowance->flat + plane->step - CODE;
    for (size_t at = 0, near[9]; at < survey->texels; at++) {
        struct sums *sums = tile_of(survey, at);
        int64_t one = sides[0][at], other = sides[1][at], low[2] = {one, other}, high[2] = {one, other};
        int count = around(survey, at, near);
        for (int side = 0; side < 2; side++) {
            const int32_t *own = sides[side] + at;
            int64_t left = at % survey->width ? least(abs(*own - own[-1]), LARGEST_STEP) : 0;
            int64_t up = at >= survey->width ? least(abs(*own - *(own - survey->width)), LARGEST_STEP) : 0;
            sums->sharpness[side][channel] += left * left + up * up;
            for (int nth = 0; nth < count; nth++)
                low[side] = least(low[side], sides[side][near[nth]]), high[side] = most(high[side], sides[side][near[nth]]);
        }
        int64_t contrast = least(high[0] - low[0], high[1] - low[1]), noise = flat + allowance->slope * contrast / PARTS;
        int64_t beyond = most(most(low[0] - other, other - high[0]), most(low[1] - one, one - high[1]));
        int64_t apart = most(low[0] - high[1], low[1] - high[0]);
        int class = one == other ? EQUAL : llabs(other - one) <= noise ? NOISE : beyond <= noise ? EDGE : apart > flat + CODE ? SOLID : STRAY;
        survey->has_contrast[at] |= contrast > 8 * CODE;
        survey->classes[at] = (int32_t)most(survey->classes[at], class);
        sums->contrast[channel] += least(contrast, LARGEST_STEP);
        sums->drift[channel] += class == NOISE ? most(-LARGEST_STEP, least(other - one, LARGEST_STEP)) : 0;
    }
}

/* Each `mark_` function marks texels as wrong, and returns whether there were any. */
HELPER bool mark_all(struct survey *survey, int class)
{
    for (size_t at = 0; at < survey->texels; at++)
        survey->wrong[at] = survey->classes[at] >= class;
    return true;
}

HELPER bool mark_patches(struct survey *survey, int class, int64_t size)
{
    size_t *patch = zeroed(survey->texels, sizeof *patch), near[9];
    int32_t *seen = numbers(survey->texels);
    bool any = false;
    for (size_t first = 0; first < survey->texels; first++) {
        size_t count = 0;
        if (survey->classes[first] >= class && !seen[first]++)
            patch[count++] = first;
        for (size_t next = 0; next < count; next++)
            for (int nth = around(survey, patch[next], near); nth--;)
                if (survey->classes[near[nth]] >= class && !seen[near[nth]]++)
                    patch[count++] = near[nth];
        for (size_t next = 0; (int64_t)count >= size && next < count; next++)
            survey->wrong[patch[next]] = any = true;
    }
    free(patch), free(seen);
    return any;
}

/* A window is two tiles each way, or what there is of that. It has the number of its first tile. */
HELPER bool is_window(const struct survey *survey, size_t first)
{
    size_t x = first % survey->across, y = first / survey->across;
    return (!x || x + 1 < survey->across) && (!y || y + 1 < survey->down);
}

HELPER struct sums window_sums(const struct survey *survey, size_t first)
{
    struct sums all = {0};
    for (size_t nth = 0; nth < 4; nth++) {
        size_t x = first % survey->across + nth % 2, y = first / survey->across + nth / 2;
        const struct sums *one = x < survey->across && y < survey->down ? &survey->tiles[y * survey->across + x] : &(struct sums){0};
        all.texels += one->texels, all.loud += one->loud, all.busy += one->busy;
        for (int channel = 0; channel < 4; channel++) {
            all.drift[channel] += one->drift[channel], all.contrast[channel] += one->contrast[channel];
            all.sharpness[0][channel] += one->sharpness[0][channel], all.sharpness[1][channel] += one->sharpness[1][channel];
        }
    }
    return all;
}

/* The texel at a place in a window if it is of that class or worse, and otherwise SIZE_MAX. */
HELPER size_t window_texel(const struct survey *survey, size_t first, size_t place, int class)
{
    size_t x = first % survey->across * TILE + place % (2 * TILE), y = first / survey->across * TILE + place / (2 * TILE);
    size_t at = y * survey->width + x;
    return x < survey->width && at < survey->texels && survey->classes[at] >= class ? at : SIZE_MAX;
}

HELPER bool mark_window(struct survey *survey, size_t first, int class)
{
    bool any = false;
    for (size_t place = 0, at; place < 4 * TILE * TILE; place++)
        if ((at = window_texel(survey, first, place, class)) != SIZE_MAX)
            survey->wrong[at] = any = true;
    return any;
}

/* Whether the texels that differ lie along one straight line, as they do where an edge is in dispute. */
HELPER bool is_line(const struct survey *survey, size_t first)
{
    int64_t n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    for (int place = 0; place < 4 * TILE * TILE; place++) {
        int64_t across = place % (2 * TILE), down = place / (2 * TILE);
        if (window_texel(survey, first, (size_t)place, EDGE) != SIZE_MAX)
            n++, x += across, y += down, xx += across * across, xy += across * down, yy += down * down;
    }
    xx = n * xx - x * x, xy = n * xy - x * y, yy = n * yy - y * y;
    return 2 * (xx * yy - xy * xy) <= (xx + yy) * n * n;
}

HELPER bool mark_spots(struct survey *survey, const int64_t spot[2])
{
    int64_t loud = 0, busy = 0;
    bool any = false;
    for (size_t tile = 0; tile < survey->across * survey->down; tile++)
        loud += survey->tiles[tile].loud, busy += survey->tiles[tile].busy;
    for (size_t first = 0; first < survey->across * survey->down; first++) {
        struct sums own = window_sums(survey, first);
        int64_t usual = 24 * own.busy * (loud - own.loud) / most(busy - own.busy, 1);
        if (is_window(survey, first) && own.loud >= least(spot[1], spot[0] + loud - own.loud) + usual && !is_line(survey, first))
            any |= mark_window(survey, first, EDGE);
    }
    return any;
}

HELPER bool mark_drift(struct survey *survey, const struct levels *planes, size_t count, const struct allowance *allowance)
{
    bool any = false;
    for (size_t first = 0; first < survey->across * survey->down; first++) {
        struct sums own = window_sums(survey, first);
        for (size_t at = 0; at < count && is_window(survey, first); at++)
            if (llabs(own.drift[at]) > own.texels * (allowance->flat + planes[at].step - CODE) + allowance->drift * own.contrast[at] / PARTS)
                any |= mark_window(survey, first, NOISE);
    }
    return any;
}

/* A share below 0 asks only whether the window has enough detail on that side to be judged. */
HELPER bool is_sharper(const struct survey *survey, size_t first, int side, int64_t share)
{
    struct sums own = window_sums(survey, first);
    bool any = false;
    for (int at = 0; at < 4; at++) {
        int64_t more = own.sharpness[side][at], less = own.sharpness[!side][at];
        any |= more >= 256 * (8 * CODE) * (8 * CODE) && (share < 0 || (more - less) * PARTS > share * more);
    }
    return any && is_window(survey, first);
}

HELPER bool mark_sharpness(struct survey *survey, int64_t share)
{
    size_t sharper[2] = {0, 0}, judged = 0;
    bool any = false;
    for (size_t first = 0; first < survey->across * survey->down; first++)
        sharper[0] += is_sharper(survey, first, 0, share), sharper[1] += is_sharper(survey, first, 1, share), judged += is_sharper(survey, first, 0, -1);
    int side = sharper[1] > sharper[0];
    for (size_t first = 0; sharper[side] >= 4 + 4 * sharper[!side] + judged / 32 && first < survey->across * survey->down; first++)
        any |= is_sharper(survey, first, side, share) && mark_window(survey, first, NOISE);
    return any;
}

/* Returns for each texel whether it makes the pictures differ. The caller frees that. */
HELPER int32_t *measure(const struct levels *planes, size_t count, size_t texels, size_t width, const struct allowance *allowance)
{
    size_t across = (width + TILE - 1) / TILE, down = ((texels + width - 1) / width + TILE - 1) / TILE;
    struct survey survey = {texels, width, across, down, numbers(texels), numbers(texels), numbers(texels), zeroed(across * down, sizeof(struct sums))};
    int64_t busy = 0, loud = 0, strays = 0;
    bool is_rounding = true;
    for (const struct levels *plane = planes; plane < planes + count; plane++)
        for (size_t at = 0; at < texels; at++)
            is_rounding &= abs(plane->expected[at] - plane->actual[at]) <= least(plane->step, allowance->flat);
    for (size_t channel = 0; channel < count && !is_rounding; channel++)
        survey_channel(&survey, &planes[channel], channel, allowance);
    for (size_t at = 0; at < texels; at++) {
        struct sums *tile = tile_of(&survey, at);
        bool is_loud = survey.classes[at] >= EDGE;
        busy += survey.has_contrast[at], loud += is_loud, strays += survey.classes[at] >= STRAY;
        tile->texels++, tile->loud += is_loud, tile->busy += is_loud || survey.has_contrast[at];
    }
    (void)((strays > 8 + allowance->strays * busy / PARTS && mark_all(&survey, STRAY)) ||
           mark_patches(&survey, STRAY, least(allowance->patch[1], allowance->patch[0] + strays / 4)) ||
           mark_patches(&survey, SOLID, allowance->solid) ||
           (loud > 8 + allowance->edges * busy / PARTS && mark_all(&survey, EDGE)) ||
           mark_spots(&survey, allowance->spot) ||
           mark_drift(&survey, planes, count, allowance) ||
           mark_sharpness(&survey, allowance->sharpness));
    free(survey.classes), free(survey.has_contrast), free(survey.tiles);
    return survey.wrong;
}
