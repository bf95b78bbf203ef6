#version 450
// Writes the input attachment with red and blue swapped.

layout(input_attachment_index = 0, binding = 0) uniform subpassInput earlier;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    result = subpassLoad(earlier).bgra;
}
