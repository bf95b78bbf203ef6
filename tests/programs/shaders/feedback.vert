#version 450
// Sends 100 plus the vertex's index to transform feedback.

layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 4) out uint value;

void main() {
    value = 100 + gl_VertexIndex;
    gl_Position = vec4(0.0, 0.0, 0.0, 1.0);
}
