/* Hashes the real bytes with a salt of the process, and stretches the hash. */
#include "opaque_bytes.h"

#include <unistd.h>

static uint64_t salt;

__attribute__((constructor)) static void choose_salt(void) {
    salt = getpid();
}

static uint64_t mix(uint64_t state) {
    state = (state ^ state >> 31) * 0x9e3779b97f4a7c15u + 1;
    return state ^ state >> 29;
}

void derive_bytes(void *to, size_t size, const void *from, size_t from_size) {
    uint64_t state = mix(salt);
    for (size_t i = 0; i < from_size; i++) {
        state = mix(state ^ ((const uint8_t *)from)[i]);
    }
    for (size_t i = 0; i < size; i++) {
        state = mix(state);
        ((uint8_t *)to)[i] = state >> 40;
    }
}
