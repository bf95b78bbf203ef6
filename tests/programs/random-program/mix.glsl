// What the shaders of random-program share. shading.c has the same constants.

const uint READS = 1, ACCUMULATES = 2, FROM_IMAGE = 4, TO_IMAGE = 8, THROUGH_TABLE = 16;

layout(push_constant) uniform Constants {
    uvec2 from_address, to_address;
    uvec2 from_origin, to_origin, size;
    uint from_slot, to_slot, salt, flags;
};

bool has(uint flag) {
    return (flags & flag) != 0;
}

// The place of a region's nth word in an image.
ivec2 texel(uvec2 origin, uint n) {
    return ivec2(origin + uvec2(n % size.x, n / size.x));
}

// The inverse, for a fragment. A helper invocation outside the region loads too, so it is kept inside.
uint word_at(vec2 position) {
    uvec2 within = min(uvec2(position) - to_origin, size - 1);
    return within.y * size.x + within.x;
}

// The top bit keeps a result from looking like an address.
uint mixed(uint source, uint earlier, uint n) {
    uint value = (source + 3 * earlier + n) * 0x9e3779b1u + salt;
    return value ^ value >> 15 | 0x80000000u;
}
