#version 450
// Vertex N is a point on texel N of a 16 by 16 picture.

layout(location = 0) out vec2 uv;

void main() {
    uv = (vec2(gl_VertexIndex % 16, gl_VertexIndex / 16) + 0.5) / 16.0;
    gl_Position = vec4(uv * 2.0 - 1.0, 0.5, 1.0);
    gl_PointSize = 1.0;
}
