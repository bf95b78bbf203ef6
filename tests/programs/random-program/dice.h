/* Seeded random numbers. C leaves the order of arguments and initialisers open, so no expression
 * should throw twice. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

void seed_dice(uint64_t seed);
unsigned below(unsigned limit);
/* Both ends are included. */
unsigned between(unsigned least, unsigned most);
bool chance(unsigned percent);

/* Data has its top bit set, or is below FIRST_UNIQUE. So no two words of it look like an address,
 * which no tracer could tell from one. */
enum { FIRST_UNIQUE = 4 };
uint32_t unique_word(void);
/* The nth word of the noise that `value` stands for. */
uint32_t noise_word(uint32_t value, unsigned n);
uint64_t scramble(uint64_t value);
