//! The shapes of the table entries.

use crate::names::{F, Kind};

pub const POINTER_BYTES: usize = size_of::<usize>();

/// A parameter that is a pointer or a `size_t`.
#[cfg(target_pointer_width = "64")]
pub type Word = u64;
#[cfg(target_pointer_width = "32")]
pub type Word = u32;

/// A struct, or a call's parameter list laid out as one 64-bit slot for each parameter.
/// `sType` is implied and is not among the fields.
pub struct StructDef {
    pub name: &'static str,
    pub size: u16,
    pub structure_type: Option<u32>,
    /// Any one of these provides it; none is listed for Vulkan 1.0.
    pub providers: &'static [u16],
    /// Other spellings, each with its providers.
    pub aliases: &'static [(&'static str, &'static [u16])],
    pub extends: &'static [&'static str],
    pub fields: &'static [Field],
}

pub struct Field {
    pub name: F,
    pub offset: u16,
    pub ty: Type,
    pub shape: Shape,
    pub rule: Rule,
    /// The pointer may be null whatever its count says.
    pub optional: bool,
    /// The handle may be null.
    pub nullable: bool,
    pub output: bool,
    pub limit: Option<Limit>,
}

/// An arm of a union is a field of the struct that holds the union. It is null unless it is selected.
pub struct Arm {
    /// The member that it is part of in C.
    pub union: &'static str,
    /// The selector's position among the fields, and the values that select this arm.
    pub selector: usize,
    pub values: &'static [u64],
    /// Whether the union holds the value itself, and not a pointer to it.
    pub inline: bool,
    /// Whether it must be there when it is selected.
    pub required: bool,
}

#[derive(Clone, Copy)]
pub enum Type {
    Byte,
    Char,
    U16,
    U32,
    I32,
    U64,
    F32,
    Bool,
    Enum(&'static EnumDef),
    Flags(&'static EnumDef),
    Flags64(&'static EnumDef),
    Handle(Kind),
    /// A handle whose kind is in the sibling field `objectType`.
    AnyHandle,
    Struct(&'static StructDef),
    /// A pointer to a NUL-terminated string.
    Text,
    Next,
    /// Never stored: it means nothing outside the captured process, or the driver writes it.
    Skip,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    One,
    Fixed(u16),
    Pointer,
    Array(Len),
}

/// Where an array's length comes from. Numbers are positions among the sibling fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Len {
    Field(u8),
    Const(u8),
    /// One word for every 32 samples.
    SampleWords(u8),
    /// A field of the struct that a sibling points to.
    Inside(u8, F),
    /// A count and a stride. The trace holds the elements tightly packed.
    Strided(u8, u8),
    /// Only the trace knows.
    Own,
}

/// When a pointer is read at all. A program may leave garbage in it otherwise.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Rule {
    Always,
    Concurrent,
    Secondary,
    SamplerBinding,
    HasImages,
    ImageDescriptor,
    BufferDescriptor,
    TexelDescriptor,
    Stages,
    VertexInput,
    InputAssembly,
    Tessellation,
    ViewportState,
    Rasterization,
    Multisample,
    DepthStencil,
    ColorBlend,
    BlendAttachments,
    SampleMask,
    Viewports,
    Scissors,
    DiscardRectangles,
    RenderingFormats,
}

/// In which direction a device limit is the more capable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Limit {
    Max,
    Min,
    Mask,
    Range,
}

pub struct EnumDef {
    pub name: &'static str,
    /// Sorted by value.
    pub values: &'static [EnumValue],
}

pub struct EnumValue {
    value: u64,
    pub name: &'static str,
    pub providers: &'static [u16],
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Numeric {
    Unorm,
    Snorm,
    Uscaled,
    Sscaled,
    Uint,
    Sint,
    Srgb,
    Sfloat,
    Ufloat,
}

pub struct FormatDef {
    pub value: u32,
    pub name: &'static str,
    pub block_bytes: u8,
    pub block: [u8; 3],
    /// The width of the words that components are packed into, or 0.
    pub packed_bits: u8,
    /// Letter, bits (0 when compressed) and kind of number, in the order of the format's name.
    pub components: &'static [(char, u8, Numeric)],
    /// Width divisor, height divisor and format of each plane.
    pub planes: &'static [(u8, u8, u32)],
    pub chroma: bool,
}

pub struct ProviderDef {
    pub name: &'static str,
    pub instance: bool,
    pub promoted_to: Option<u16>,
    /// Alternatives, each a list of providers that must all be there.
    pub depends: &'static [&'static [u16]],
}

/// One way for a device to support something that a shader declares.
pub enum Enabler {
    Provider(u16),
    Feature(&'static str),
    /// A property that must have these bits.
    Property(&'static str, u64),
}

impl StructDef {
    #[inline]
    pub fn position(&self, name: F) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }
}

impl Field {
    #[inline]
    pub fn handle_kind(&self) -> Option<Kind> {
        if let Type::Handle(kind) = self.ty { Some(kind) } else { None }
    }
}

impl PartialEq for StructDef {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for StructDef {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name)
    }
}

impl Type {
    /// Bytes that one element takes in memory.
    #[inline]
    pub fn size(self) -> usize {
        match self {
            Type::Byte | Type::Char => 1,
            Type::U16 => 2,
            Type::U32 | Type::I32 | Type::F32 | Type::Bool | Type::Enum(_) | Type::Flags(_) => 4,
            Type::Text | Type::Next => POINTER_BYTES,
            Type::Handle(kind) if kind.is_dispatchable() => POINTER_BYTES,
            Type::U64 | Type::Flags64(_) | Type::Handle(_) | Type::AnyHandle => 8,
            Type::Struct(def) => def.size.into(),
            Type::Skip => 0,
        }
    }

    /// Whether a trace may hold this number for it. An id has 64 bits, however wide the handle is.
    #[inline]
    pub fn holds(self, number: u64) -> bool {
        matches!(self, Type::Handle(_)) || self.size() >= 8 || number >> (8 * self.size()) == 0
    }

    /// Whether arrays of it are held as plain bytes.
    #[inline]
    pub fn is_byte(self) -> bool {
        matches!(self, Type::Byte | Type::Char)
    }
}

impl EnumValue {
    pub(crate) const fn new(value: i64, name: &'static str, providers: &'static [u16]) -> Self {
        // Negative enumerants are 32 bits wide; only a flag reaches bit 63.
        let value = if value < 0 && value != i64::MIN { value as u32 as u64 } else { value as u64 };
        EnumValue { value, name, providers }
    }

    pub fn value(&self) -> u64 {
        self.value
    }
}

impl EnumDef {
    pub fn find(&self, value: u64) -> Option<&'static EnumValue> {
        let values = self.values;
        values.binary_search_by_key(&value, EnumValue::value).ok().map(|at| &values[at])
    }

    /// The value's name, or its number where it has none.
    pub fn describe(&self, value: u64) -> String {
        self.find(value).map_or_else(|| value.to_string(), |known| known.name.into())
    }

    /// The set bits, each by name or number.
    pub fn describe_bits(&self, mask: u64) -> Vec<String> {
        bits(mask).map(|bit| self.describe(bit)).collect()
    }
}

/// Each set bit of `mask` alone.
pub fn bits(mut mask: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let lowest = mask & mask.wrapping_neg();
        mask ^= lowest;
        (lowest != 0).then_some(lowest)
    })
}
