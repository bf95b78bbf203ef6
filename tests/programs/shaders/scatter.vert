#version 450
// Triangles at odd angles, whose edges honest devices rasterise a little differently.

layout(location = 0) out vec2 uv;

float noise(uint n) {
    n *= 747796405u;
    n = (n >> 15 ^ n) * 277803737u;
    return float(n >> 8) / 16777216.0;
}

vec2 point(uint n) {
    return vec2(noise(2 * n), noise(2 * n + 1));
}

void main() {
    vec2 centre = point(gl_VertexIndex / 3 + 1);
    uv = centre;
    gl_Position = vec4(centre * 2.0 - 1.0 + (point(gl_VertexIndex + 9999) - 0.5) * 0.6, 0.5, 1.0);
}
