#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
// Mixes words between two addresses, which are pushed or lie in a table.
#include "../random-program/mix.glsl"

layout(local_size_x = 16) in;
layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint words[]; };
layout(buffer_reference, buffer_reference_align = 8) readonly buffer Entry { uvec2 from, to; };

void main() {
    uint n = gl_GlobalInvocationID.x;
    if (n >= size.x * size.y) {
        return;
    }
    Words from = Words(has(THROUGH_TABLE) ? Entry(from_address).from : from_address);
    Words to = Words(has(THROUGH_TABLE) ? Entry(from_address).to : to_address);
    uint source = has(READS) ? from.words[from_origin.x + n] : 0;
    uint earlier = has(ACCUMULATES) ? to.words[to_origin.x + n] : 0;
    to.words[to_origin.x + n] = mixed(source, earlier, n);
}
