// The data in a shader record.
#extension GL_EXT_ray_tracing : require
#extension GL_EXT_buffer_reference : require

layout(constant_id = 0) const uint GROUP = 0;
layout(buffer_reference, buffer_reference_align = 4) readonly buffer Words { uint at[]; };
layout(shaderRecordEXT, std430) buffer Record { Words words; uint value; };

// Shows which shader ran, with which record, and what is at the record's address.
uint signed_word(uint index) {
    return (GROUP << 16) + value + words.at[index];
}
