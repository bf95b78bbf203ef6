#version 450
// Replaces a triangle by a rectangle over the left half of the viewport.

layout(triangles) in;
layout(triangle_strip, max_vertices = 4) out;
layout(location = 0) in vec2 corners[];
layout(location = 0) out vec2 uv;

void main() {
    for (int i = 0; i < 4; i++) {
        uv = corners[0];
        gl_Position = vec4((i & 1) - 1, (i >> 1) * 2 - 1, 0.5, 1.0);
        EmitVertex();
    }
}
