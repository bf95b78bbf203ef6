#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
// Mixes words from an address, which is pushed or lies in a table, into the attachment.
#include "../random-program/mix.glsl"

layout(buffer_reference, buffer_reference_align = 4) readonly buffer Words { uint words[]; };
layout(buffer_reference, buffer_reference_align = 8) readonly buffer Entry { uvec2 from, to; };
layout(location = 0) out uint result;

void main() {
    uint n = word_at(gl_FragCoord.xy);
    Words from = Words(has(THROUGH_TABLE) ? Entry(from_address).from : from_address);
    result = mixed(from.words[from_origin.x + n], 0, n);
}
