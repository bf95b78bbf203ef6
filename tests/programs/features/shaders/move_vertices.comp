#version 460
// Moves each vertex down by one cell.

layout(local_size_x = 64) in;
layout(binding = 0) buffer Vertices { float coordinates[]; };

void main() {
    uint y = 3 * gl_GlobalInvocationID.x + 1;
    if (y < coordinates.length()) {
        coordinates[y] += 1.0;
    }
}
