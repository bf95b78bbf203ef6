// Generated from the Vulkan registry by `make tables`. Do not edit.
use super::structs as s;
use crate::definitions::{Arm, StructDef};
use crate::names::F;
#[inline]
pub fn find(owner: &StructDef, field: F) -> Option<&'static Arm> {
match field {
F::triangles if owner == &s::VkAccelerationStructureGeometryKHR => Some(&Arm { union: "geometry", selector: 1, values: &[0], inline: true, required: true }),
F::aabbs if owner == &s::VkAccelerationStructureGeometryKHR => Some(&Arm { union: "geometry", selector: 1, values: &[1], inline: true, required: true }),
F::instances if owner == &s::VkAccelerationStructureGeometryKHR => Some(&Arm { union: "geometry", selector: 1, values: &[2], inline: true, required: true }),
F::pSampler if owner == &s::VkDescriptorGetInfoEXT => Some(&Arm { union: "data", selector: 1, values: &[0], inline: false, required: true }),
F::pCombinedImageSampler if owner == &s::VkDescriptorGetInfoEXT => Some(&Arm { union: "data", selector: 1, values: &[1], inline: false, required: true }),
F::pInputAttachmentImage if owner == &s::VkDescriptorGetInfoEXT => Some(&Arm { union: "data", selector: 1, values: &[10], inline: false, required: true }),
F::pSampledImage if owner == &s::VkDescriptorGetInfoEXT => Some(&Arm { union: "data", selector: 1, values: &[2], inline: false, required: false }),
F::pStorageImage if owner == &s::VkDescriptorGetInfoEXT => Some(&Arm { union: "data", selector: 1, values: &[3], inline: false, required: false }),
F::pUniformTexelBuffer if owner == &s::VkDescriptorGetInfoEXT => Some(&Arm { union: "data", selector: 1, values: &[4], inline: false, required: false }),
F::pStorageTexelBuffer if owner == &s::VkDescriptorGetInfoEXT => Some(&Arm { union: "data", selector: 1, values: &[5], inline: false, required: false }),
F::pUniformBuffer if owner == &s::VkDescriptorGetInfoEXT => Some(&Arm { union: "data", selector: 1, values: &[6], inline: false, required: false }),
F::pStorageBuffer if owner == &s::VkDescriptorGetInfoEXT => Some(&Arm { union: "data", selector: 1, values: &[7], inline: false, required: false }),
F::accelerationStructure if owner == &s::VkDescriptorGetInfoEXT => Some(&Arm { union: "data", selector: 1, values: &[1000150000, 1000165000], inline: true, required: true }),
F::pPushConstant if owner == &s::VkIndirectCommandsLayoutTokenEXT => Some(&Arm { union: "data", selector: 1, values: &[1, 2, 1000135000, 1000135001], inline: false, required: true }),
F::pVertexBuffer if owner == &s::VkIndirectCommandsLayoutTokenEXT => Some(&Arm { union: "data", selector: 1, values: &[4], inline: false, required: true }),
F::pIndexBuffer if owner == &s::VkIndirectCommandsLayoutTokenEXT => Some(&Arm { union: "data", selector: 1, values: &[3], inline: false, required: true }),
F::pExecutionSet if owner == &s::VkIndirectCommandsLayoutTokenEXT => Some(&Arm { union: "data", selector: 1, values: &[0], inline: false, required: true }),
F::pPipelineInfo if owner == &s::VkIndirectExecutionSetCreateInfoEXT => Some(&Arm { union: "info", selector: 1, values: &[0], inline: false, required: true }),
F::pShaderInfo if owner == &s::VkIndirectExecutionSetCreateInfoEXT => Some(&Arm { union: "info", selector: 1, values: &[1], inline: false, required: true }),
_ => None,
}
}
