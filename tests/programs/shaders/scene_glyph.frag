#version 450
#extension GL_GOOGLE_include_directive : require
// A tinted glyph from an atlas.
#include "../scenes/overlay.glsl"

layout(binding = 0) uniform sampler2D atlas;

void main() {
    result = color * texture(atlas, uv);
}
