#version 450
// Passes on the first three control points as one triangle.

layout(vertices = 3) out;
layout(location = 0) in vec2 uv[];
layout(location = 0) out vec2 corners[];

void main() {
    corners[gl_InvocationID] = uv[gl_InvocationID];
    gl_TessLevelOuter = float[](1.0, 1.0, 1.0, 1.0);
    gl_TessLevelInner = float[](1.0, 1.0);
}
