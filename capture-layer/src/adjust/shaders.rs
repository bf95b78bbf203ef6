//! Makes a program give SPIR-V in place of a driver's binaries, which no other driver can run and
//! the tracker cannot read. Vulkan has it do so whenever a driver finds a binary out of date.

use crate::invocation::Invocation;
use ash::vk;
use vkrepro_api::CallId;

/// Answers a call that makes any shader object from a binary, as a driver that was updated does.
pub fn refuse_binaries(invocation: &mut Invocation<'_>) {
    let [_, count, infos, _, shaders, ..] = *invocation.slots;
    if invocation.id != CallId::vkCreateShadersEXT {
        return;
    }
    // SAFETY: the call is valid, so it has as many create infos as its count, and room for as many handles.
    unsafe {
        let infos = std::slice::from_raw_parts(infos as *const vk::ShaderCreateInfoEXT, count as usize);
        if infos.iter().any(|info| info.code_type == vk::ShaderCodeTypeEXT::BINARY) {
            (shaders as *mut vk::ShaderEXT).write_bytes(0, infos.len());
            invocation.answer(vk::Result::INCOMPATIBLE_SHADER_BINARY_EXT);
        }
    }
}
