#version 450
#extension GL_GOOGLE_include_directive : require
// A square for each instance. `place` holds the cloud's centre and size, and a square's size.
#include "../scenes/hash.glsl"
#include "../scenes/object.glsl"

layout(location = 0) out vec2 uv;

void main() {
    uv = vec2(0x32 >> gl_VertexIndex & 1, 0x2c >> gl_VertexIndex & 1) * 2.0 - 1.0;
    uint seed = 2 * gl_InstanceIndex;
    vec2 offset = vec2(hash_fraction(seed), hash_fraction(seed + 1));
    gl_Position = vec4(place.xy + (offset - 0.5) * place.z + uv * place.w, 0.0, 1.0);
}
