#version 450
#extension GL_GOOGLE_include_directive : require
// How far a surface has moved across the picture: a texel or less. `color` is its velocity.
#include "../scenes/surface.glsl"

layout(location = 0) out vec2 motion;

void main() {
    vec4 now = seen_by_camera(world), before = seen_by_camera(world - 0.02 * color.rgb);
    motion = 0.5 * (now.xy / now.w - before.xy / before.w);
}
