#version 450
// Writes the colour in the push constants to every other texel.

layout(push_constant) uniform Constants { vec4 color; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    if ((int(gl_FragCoord.x) + int(gl_FragCoord.y)) % 2 == 1) {
        discard;
    }
    result = color;
}
