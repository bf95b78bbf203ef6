#version 460
// Writes a sequence for each stripe of the mesh, and a count that grows with the round.

struct Sequence {
    vec4 color;
    uvec4 vertices; // address, size, stride
    uvec4 indices;  // address, size, type
    uvec4 draw[2];
};

const uint STRIPE_SIZE = 48, CORNERS_SIZE = 32, INDICES_SIZE = 12, INDEX_TYPE_UINT16 = 0;

layout(local_size_x = 64) in;
layout(push_constant) uniform Constants { uvec2 mesh; uint round; };
layout(binding = 0) writeonly buffer Stream { Sequence sequences[]; };
layout(binding = 1) writeonly buffer Count { uint count; };

uvec2 mesh_at(uint offset) {
    uint carry;
    uint low = uaddCarry(mesh.x, offset, carry);
    return uvec2(low, mesh.y + carry);
}

void main() {
    uint i = gl_GlobalInvocationID.x;
    if (i < sequences.length()) {
        sequences[i] = Sequence(
            vec4(equal(uvec3((i + round) % 3), uvec3(0, 1, 2)), 1.0),
            uvec4(mesh_at(i * STRIPE_SIZE), CORNERS_SIZE, 8),
            uvec4(mesh_at(i * STRIPE_SIZE + CORNERS_SIZE), INDICES_SIZE, INDEX_TYPE_UINT16),
            uvec4[](uvec4(6, 1, 0, 0), uvec4(0)));
    }
    if (i == 0) {
        count = round + 1;
    }
}
