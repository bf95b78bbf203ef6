#version 460
#extension GL_EXT_buffer_reference : require
// Each group stores a multiple of a pushed amount at a pushed address.

layout(constant_id = 0) const uint FACTOR = 1;
layout(buffer_reference, buffer_reference_align = 4) writeonly buffer Words { uint at[]; };
layout(push_constant) uniform Constants { Words words; uint amount; };

void main() {
    words.at[gl_WorkGroupID.x] = FACTOR * (amount + gl_WorkGroupID.x);
}
