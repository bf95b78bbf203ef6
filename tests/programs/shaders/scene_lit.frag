#version 450
#extension GL_GOOGLE_include_directive : require
// A mesh in diffuse light.
#include "../scenes/surface.glsl"

layout(location = 0) out vec4 result;

void main() {
    result = vec4(color.rgb * diffuse(), 1.0);
}
