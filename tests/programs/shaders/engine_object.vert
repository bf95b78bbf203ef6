#version 450
#extension GL_EXT_buffer_reference : require
// A small triangle, whose position, depth and size are at a pushed address.

layout(buffer_reference) readonly buffer Object { vec4 place; };
layout(push_constant) uniform Constants { Object object; };
layout(set = 1, binding = 0) uniform Camera { vec2 pan; };
layout(location = 0) out vec2 uv;

void main() {
    vec4 place = object.place;
    uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    gl_Position = vec4(place.xy * 2.0 - 1.0 + pan + uv * mix(0.01, 0.02, place.w), place.z, 1.0);
}
