//! `vkrepro_format::api`.

use crate::{Least, Most, any};
use std::fmt::Debug;
use std::hash::Hash;
use vkrepro_format::api;
use vkrepro_format::api::{
    CallId, Class, Enabler, EnumDef, EnumValue, F, Field, FormatDef, Kind, Len, Limit, Numeric, Provider,
    ProviderDef, Rule, Shape, Slot, StructDef, Type, enums, structs,
};
use vkrepro_format::texel::{Aspect, Texel};

fn call_id() {
    let _ = [CallId::vkCreateBuffer, CallId::vkCmdDraw, CallId::vkQueueSubmit2];
    implements! { CallId: Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Sync }
    const _: &[CallId] = CallId::ALL;
    let _: fn(CallId) -> bool = CallId::returns;
    let _: fn(CallId) -> bool = CallId::returns_result;
    let _: unsafe fn(CallId, unsafe extern "system" fn(), &[u64; 12]) -> u64 = CallId::invoke;
    let _: fn(u64) -> Option<CallId> = CallId::from_number;
    let _: fn(&str) -> Option<CallId> = CallId::named;
    let _: fn(CallId) -> &'static StructDef = CallId::params;
    let _: fn(CallId) -> &'static str = CallId::name;
    let _: fn(CallId) -> Class = CallId::class;
    let _: fn(CallId) -> Option<&'static Field> = CallId::created;
    let _: fn(CallId) -> Option<F> = CallId::destroyed;
    let _: fn(CallId) -> bool = CallId::is_draw;
    let _: fn(CallId) -> bool = CallId::is_dispatch;
    let _: fn(CallId) -> bool = CallId::is_clear;
    let _: fn(CallId) -> bool = CallId::begins_pass;
    let _: fn(CallId) -> bool = CallId::advances_pass;
    let _: fn(CallId) -> bool = CallId::ends_pass;
    let _: fn(CallId) -> bool = CallId::is_submit;
    let _: fn(CallId) -> bool = CallId::is_barrier;
    let _: fn(CallId) -> bool = CallId::is_wait;
    let _: fn(CallId) -> bool = CallId::is_host_command;
    let _: fn(CallId) -> bool = CallId::is_annotation;
    fn spellings(this: CallId) -> impl Iterator<Item = &'static str> {
        CallId::spellings(this)
    }
}

fn class() {
    variants! { Class: Command, Entry, Return }
    implements! { Class: Clone, Copy, Debug, Eq, PartialEq, Send, Sync }
}

impl Slot for Least {
    fn to_slot(self) -> u64 {
        any()
    }
    fn from_slot(_: u64) -> Self {
        any()
    }
}

impl Slot for Most {
    const RETURNS: bool = true;
    fn to_slot(self) -> u64 {
        any()
    }
    fn from_slot(_: u64) -> Self {
        any()
    }
}

fn field_name() {
    let _ = [F::pNext, F::size, F::commandBuffer];
    implements! { F: Clone, Copy, Debug, Eq, PartialEq, Send, Sync }
    let _: fn(F) -> &'static str = F::as_str;
}

fn kind() {
    // Like `CallId` and `F`, it is generated, and grows with the API that is recorded.
    some_variants! { Kind:
        Buffer, BufferView, CommandBuffer, CommandPool, DebugReportCallbackEXT, DebugUtilsMessengerEXT,
        DescriptorPool, DescriptorSet, DescriptorSetLayout, DescriptorUpdateTemplate, Device, DeviceMemory,
        Event, Fence, Framebuffer, Image, ImageView, Instance, PhysicalDevice, Pipeline, PipelineCache,
        PipelineLayout, PrivateDataSlot, QueryPool, Queue, RenderPass, Sampler, SamplerYcbcrConversion,
        Semaphore, ShaderEXT, ShaderModule, SurfaceKHR, SwapchainKHR
    }
    implements! { Kind: Clone, Copy, Debug, Eq, Hash, PartialEq, Send, Sync }
    let _: fn(u32) -> Option<Kind> = Kind::from_object_type;
}

fn enabler() {
    variants! { Enabler: Provider(u16), Feature(&'static str), Property(&'static str, u64) }
    implements! { Enabler: Send, Sync }
}

fn provider() {
    let _: Provider = Provider(any::<u16>());
    implements! { Provider: Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Sync }
    let _: fn(&str) -> Option<Provider> = Provider::named;
    let _: fn(Provider) -> &'static ProviderDef = Provider::def;
    let _: fn(Provider) -> Option<u32> = Provider::minor_version;
    let _: fn() -> u32 = Provider::newest_minor_version;
    fn all() -> impl Iterator<Item = Provider> {
        Provider::all()
    }
}

fn provider_def() {
    all_fields! { ProviderDef:
        name: &'static str, instance: bool, promoted_to: Option<u16>, depends: &'static [&'static [u16]]
    }
    implements! { ProviderDef: Send, Sync }
}

fn struct_def() {
    all_fields! { StructDef:
        name: &'static str, size: u16, structure_type: Option<u32>, providers: &'static [u16],
        aliases: &'static [(&'static str, &'static [u16])], extends: &'static [&'static str],
        fields: &'static [Field]
    }
    implements! { StructDef: Debug, PartialEq, Send, Sync }
    let _: fn(u32) -> Option<&'static StructDef> = StructDef::by_structure_type;
    let _: fn(&StructDef, F) -> Option<usize> = StructDef::position;
    fn extensions(this: &'static StructDef) -> impl Iterator<Item = &'static StructDef> {
        StructDef::extensions(this)
    }
}

fn field() {
    all_fields! { Field:
        name: F, offset: u16, ty: Type, shape: Shape, rule: Rule, optional: bool, nullable: bool,
        output: bool, limit: Option<Limit>
    }
    implements! { Field: Send, Sync }
}

fn field_type() {
    variants! { Type:
        Byte, Char, U16, U32, I32, U64, F32, Bool, Enum(&'static EnumDef), Flags(&'static EnumDef),
        Flags64(&'static EnumDef), Handle(Kind), AnyHandle, Struct(&'static StructDef), Text, Next, Skip
    }
    implements! { Type: Clone, Copy, Send, Sync }
    let _: fn(Type) -> usize = Type::size;
    let _: fn(Type) -> bool = Type::is_byte;
}

fn shape() {
    variants! { Shape: One, Fixed(u16), Pointer, Array(Len) }
    implements! { Shape: Clone, Copy, Eq, PartialEq, Send, Sync }
}

fn len() {
    variants! { Len: Field(u8), Const(u8), SampleWords(u8), Inside(u8, F), Strided(u8, u8), Own }
    implements! { Len: Clone, Copy, Eq, PartialEq, Send, Sync }
}

fn rule() {
    variants! { Rule:
        Always, Concurrent, Secondary, SamplerBinding, HasImages, ImageDescriptor, BufferDescriptor,
        TexelDescriptor, Stages, VertexInput, InputAssembly, Tessellation, ViewportState, Rasterization,
        Multisample, DepthStencil, ColorBlend, BlendAttachments, SampleMask, Viewports, Scissors,
        DiscardRectangles, RenderingFormats
    }
    implements! { Rule: Clone, Copy, Debug, Eq, PartialEq, Send, Sync }
}

fn limit() {
    variants! { Limit: Max, Min, Mask, Range }
    implements! { Limit: Clone, Copy, Eq, PartialEq, Send, Sync }
}

fn enum_def() {
    all_fields! { EnumDef: name: &'static str, values: &'static [EnumValue] }
    implements! { EnumDef: Send, Sync }
    let _: fn(&EnumDef, u64) -> Option<&'static EnumValue> = EnumDef::find;
    let _: fn(&EnumDef, u64) -> String = EnumDef::describe;
    let _: fn(&EnumDef, u64) -> Vec<String> = EnumDef::describe_bits;
}

fn enum_value() {
    some_fields! { EnumValue: name: &'static str, providers: &'static [u16] }
    implements! { EnumValue: Send, Sync }
    let _: fn(&EnumValue) -> u64 = EnumValue::value;
}

fn numeric() {
    variants! { Numeric: Unorm, Snorm, Uscaled, Sscaled, Uint, Sint, Srgb, Sfloat, Ufloat }
    implements! { Numeric: Clone, Copy, Debug, Eq, PartialEq, Send, Sync }
}

fn format_def() {
    all_fields! { FormatDef:
        value: u32, name: &'static str, block_bytes: u8, block: [u8; 3], packed_bits: u8,
        components: &'static [(char, u8, Numeric)], planes: &'static [(u8, u8, u32)], chroma: bool
    }
    implements! { FormatDef: Send, Sync }
    let _: fn(u32) -> Option<&'static FormatDef> = FormatDef::find;
    let _: fn(&FormatDef, Aspect) -> bool = FormatDef::has;
    let _: fn(&FormatDef) -> bool = FormatDef::is_depth_stencil;
    let _: fn(&FormatDef) -> bool = FormatDef::is_compressed;
    let _: fn(&FormatDef, Aspect) -> [u32; 2] = FormatDef::footprint;
    let _: fn(&FormatDef, Aspect) -> Texel = FormatDef::texel;
    fn aspects(this: &FormatDef, mask: u32) -> impl Iterator<Item = Aspect> + '_ {
        FormatDef::aspects(this, mask)
    }
}

fn in_api() {
    const _: usize = api::MAX_PARAMS;
    let _: &&[FormatDef] = &api::FORMATS;
    let _: &&[(u32, &str, &[Enabler])] = &api::SPIRV_CAPABILITIES;
    let _: &&[(&str, &[Enabler])] = &api::SPIRV_EXTENSIONS;
    fn bits(mask: u64) -> impl Iterator<Item = u64> {
        api::bits(mask)
    }
}

fn in_enums() {
    let _: &EnumDef = &enums::VkFormat;
    let _: &EnumDef = &enums::VkImageLayout;
}

fn in_structs() {
    let _: &StructDef = &structs::VkBufferCreateInfo;
    let _: &StructDef = &structs::VkExtent3D;
    let _: &&[&StructDef] = &structs::ALL;
    let _: &&[&StructDef] = &structs::BY_STRUCTURE_TYPE;
}
