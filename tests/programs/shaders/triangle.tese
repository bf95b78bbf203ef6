#version 450
// Places the triangle. The origin of the domain decides which way it faces.

layout(triangles, cw) in;
layout(location = 0) in vec2 corners[];
layout(location = 0) out vec2 uv;

void main() {
    uv = mat3x2(corners[0], corners[1], corners[2]) * gl_TessCoord;
    gl_Position = vec4(uv * 2.0 - 1.0, 0.5, 1.0);
}
