#version 450
#extension GL_GOOGLE_include_directive : require
// Two triangles over the target region, in a viewport of 32 by 32.
#include "../random-program/mix.glsl"

void main() {
    uint corner = gl_VertexIndex < 3 ? gl_VertexIndex : gl_VertexIndex - 2;
    vec2 position = vec2(to_origin + size * uvec2(corner & 1, corner >> 1));
    gl_Position = vec4(position / 16.0 - 1.0, 0.5, 1.0);
}
