//! Makes a program give SPIR-V and geometry in place of the shaders and acceleration structures that it has cached in a
//! driver's own form, which no other driver can use and the tracker cannot read. Vulkan has it do so whenever a driver
//! finds those out of date.

use crate::invocation::Invocation;
use ash::vk;
use vkrepro_api::CallId;

/// Answers a call that offers such bytes, as a driver that was updated does.
pub fn refuse(invocation: &mut Invocation<'_>) {
    match invocation.id {
        CallId::vkCreateShadersEXT => refuse_shaders(invocation),
        CallId::vkGetDeviceAccelerationStructureCompatibilityKHR => refuse_structure(invocation),
        _ => {}
    }
}

fn refuse_shaders(invocation: &mut Invocation<'_>) {
    let [_, count, infos, _, shaders, ..] = *invocation.slots;
    // SAFETY: the call is valid, so it has as many create infos as its count, and room for as many handles.
    unsafe {
        let infos = std::slice::from_raw_parts(infos as *const vk::ShaderCreateInfoEXT, count as usize);
        if infos.iter().any(|info| info.code_type == vk::ShaderCodeTypeEXT::BINARY) {
            (shaders as *mut vk::ShaderEXT).write_bytes(0, infos.len());
            invocation.answer(vk::Result::INCOMPATIBLE_SHADER_BINARY_EXT);
        }
    }
}

fn refuse_structure(invocation: &mut Invocation<'_>) {
    type Answer = vk::AccelerationStructureCompatibilityKHR;
    let [_, _, answer, ..] = *invocation.slots;
    // SAFETY: the call is valid, so it has room for its answer.
    unsafe { (answer as *mut Answer).write(Answer::INCOMPATIBLE) };
    invocation.answer(vk::Result::SUCCESS);
}
