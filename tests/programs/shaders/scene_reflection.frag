#version 450
#extension GL_GOOGLE_include_directive : require
// A mirror of a cube map.
#include "../scenes/surface.glsl"

layout(binding = 0) uniform samplerCube sky;
layout(location = 0) out vec4 result;

void main() {
    vec3 ray = reflect(normalize(world - EYE), normalize(normal));
    result = vec4(mix(texture(sky, ray).rgb, color.rgb, 0.2), 1.0);
}
