// Casts one ray for each cell, and stores what it hits in one slice of the results.

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant) uniform Constants { uvec2 address; uint cull_mask; uint salt_and_slice; };
layout(binding = 1) writeonly buffer Results { uint results[]; };

#include "hit_word.glsl"

void main() {
    uvec2 cell = gl_GlobalInvocationID.xy;
    uint slice = salt_and_slice >> 16, salt = salt_and_slice & 0xffff;
    results[(slice * 16 + cell.y) * 16 + cell.x] = hit_word(cell, cull_mask, salt);
}
