#version 450
#extension GL_GOOGLE_include_directive : require
// A textured mesh in diffuse light.
#include "../scenes/surface.glsl"

layout(binding = 0) uniform sampler2D albedo;
layout(location = 0) out vec4 result;

void main() {
    result = vec4(texture(albedo, uv).rgb * mix(color.rgb, vec3(1.0), 0.6) * diffuse(), 1.0);
}
