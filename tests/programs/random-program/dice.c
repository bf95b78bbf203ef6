/* SplitMix64. */
#include "dice.h"

#define TOP_BIT 0x80000000u

static uint64_t state;

uint64_t scramble(uint64_t value) {
    value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9;
    value = (value ^ value >> 27) * 0x94d049bb133111eb;
    return value ^ value >> 31;
}

static uint64_t throw(void) {
    return scramble(state += 0x9e3779b97f4a7c15);
}

void seed_dice(uint64_t seed) {
    state = scramble(seed);
}

unsigned below(unsigned limit) {
    return throw() % limit;
}

unsigned between(unsigned least, unsigned most) {
    return least + below(most - least + 1);
}

bool chance(unsigned percent) {
    return below(100) < percent;
}

uint32_t unique_word(void) {
    return throw() | TOP_BIT;
}

uint32_t noise_word(uint32_t value, unsigned n) {
    return scramble((uint64_t)value << 32 | n) | TOP_BIT;
}
