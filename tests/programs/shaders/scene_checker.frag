#version 450
#extension GL_GOOGLE_include_directive : require
// A checker that is filtered by its derivatives, on faces whose normals come from derivatives too.
#include "../scenes/surface.glsl"

layout(location = 0) out vec4 result;

void main() {
    vec2 at = uv * 4.0, width = fwidth(at) + 0.001;
    vec2 low = abs(fract((at - 0.5 * width) * 0.5) - 0.5);
    vec2 high = abs(fract((at + 0.5 * width) * 0.5) - 0.5);
    vec2 wave = 2.0 * (low - high) / width;
    float light = abs(dot(normalize(cross(dFdx(world), dFdy(world))), SUN));
    result = vec4(color.rgb * (0.6 - 0.4 * wave.x * wave.y) * (0.3 + 0.7 * light), 1.0);
}
