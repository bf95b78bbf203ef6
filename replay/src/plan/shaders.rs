//! The versions, capabilities, extensions and limits that a shader needs.

use super::demands::Demands;
use ash::vk;
use vkrepro_api::view::ShaderCode;
use vkrepro_api::{Provider, SPIRV_CAPABILITIES, SPIRV_EXTENSIONS};
use vkrepro_tracking::state::Shader;

pub fn needed_by(info: &ShaderCode, demands: &mut Demands<'_>) {
    if info.code_type() == Some(vk::ShaderCodeTypeEXT::BINARY) {
        if !demands.is_capturing_driver() {
            demands.lack("the driver that made the program's binary shader objects".into());
        }
        return;
    }
    let shader = Shader::reflect(info.code());
    version(shader.version, demands);
    for (number, name, enablers) in SPIRV_CAPABILITIES {
        if shader.capabilities.contains(number) {
            demands.any_enabler(enablers, &format!("the shader capability {name}"));
        }
    }
    for (name, enablers) in SPIRV_EXTENSIONS {
        if shader.extensions.iter().any(|own| own == name) {
            demands.any_enabler(enablers, &format!("the shader extension {name}"));
        }
    }
    if let Some(size) = shader.local_size {
        (0..3).for_each(|axis| demands.at_most(size[axis].into(), "maxComputeWorkGroupSize", axis));
        let invocations = size.iter().fold(1u64, |all, side| all.saturating_mul((*side).into()));
        demands.at_most(invocations, "maxComputeWorkGroupInvocations", 0);
    }
}

fn version(spirv: (u8, u8), demands: &mut Demands<'_>) {
    let (names, what): (&[&str], _) = match spirv {
        (1, 1..=3) => (&["VK_VERSION_1_1"], "SPV 1.3"),
        (1, 4) => (&["VK_VERSION_1_2", "VK_KHR_spirv_1_4"], "SPV 1.4"),
        (1, 5) => (&["VK_VERSION_1_2"], "SPV 1.5"),
        (1, 6..) => (&["VK_VERSION_1_3"], "SPV 1.6"),
        _ => return,
    };
    let providers: Vec<u16> = names.iter().filter_map(|name| Some(Provider::named(name)?.0)).collect();
    demands.any_provider(&providers, Some(what));
}
