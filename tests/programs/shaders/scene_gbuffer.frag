#version 450
#extension GL_GOOGLE_include_directive : require
// What deferred lighting needs of a surface.
#include "../scenes/surface.glsl"

layout(location = 0) out vec4 albedo;
layout(location = 1) out vec4 direction;
layout(location = 2) out vec4 position;

void main() {
    albedo = color;
    direction = vec4(normalize(normal), 0.0);
    position = vec4(world, 1.0);
}
