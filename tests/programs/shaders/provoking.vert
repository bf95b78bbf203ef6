#version 450
// Takes positions from a vertex buffer, and tells which vertex of three provokes the primitive.

layout(location = 0) in vec3 position;
layout(location = 0) flat out int corner;

void main() {
    corner = gl_VertexIndex % 3;
    gl_Position = vec4(position, 1.0);
}
