#version 450
// Writes the colour in the push constants, with red and blue swapped unless vertex 0 provokes.

layout(push_constant) uniform Constants { vec4 color; };
layout(location = 0) flat in int corner;
layout(location = 0) out vec4 result;

void main() {
    result = corner == 0 ? color : color.bgra;
}
