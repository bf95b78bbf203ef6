#version 450
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
// Writes 500, 501, ... through a buffer device address. `mode` says where the address comes from.

const uint PUSHED = 0, SPECIALIZED = 1, FROM_TABLE = 2, STORE_IN_TABLE = 3;

layout(local_size_x = 16) in;
layout(constant_id = 0) const uint address_low = 0;
layout(constant_id = 1) const uint address_high = 0;
layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint words[]; };
layout(binding = 0) buffer Table { uvec2 entry; };
layout(push_constant) uniform Constants { uvec2 pushed; uint mode; };

void main() {
    uint index = gl_LocalInvocationIndex;
    if (mode == STORE_IN_TABLE) {
        if (index == 0) {
            entry = pushed;
        }
        return;
    }
    uvec2 address = pushed;
    if (mode == SPECIALIZED) {
        address = uvec2(address_low, address_high);
    } else if (mode == FROM_TABLE) {
        address = entry;
    }
    Words(address).words[index] = 500 + index;
}
