#version 450
#extension GL_GOOGLE_include_directive : require
// A mesh in one colour.
#include "../scenes/surface.glsl"

layout(location = 0) out vec4 result;

void main() {
    result = color;
}
