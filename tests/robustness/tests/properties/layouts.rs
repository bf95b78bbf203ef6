//! The layouts in the API tables agree with what a C compiler makes of Khronos's headers.

use std::fmt::Write;
use std::process::Command;
use vkrepro_api::{Field, Len, Shape, StructDef, Type, structs};
use vkrepro_tests::current_vulkan;

const POINTER_SIZE: usize = size_of::<*const u8>();

/// The tables come from a later registry than the headers do.
const NEWER_THAN_THE_HEADERS: [&str; 1] = ["VkPhysicalDeviceShaderFmaFeaturesKHR"];
/// This needs Windows's own headers. The build holds it against ash's.
const ONLY_ON_WINDOWS: &str = "VkWin32SurfaceCreateInfoKHR";

const PREAMBLE: &str = "\
#define VK_ENABLE_BETA_EXTENSIONS
#define VK_USE_PLATFORM_WAYLAND_KHR
#define VK_USE_PLATFORM_XCB_KHR
#define VK_USE_PLATFORM_XLIB_KHR
#include <stddef.h>
#include <vulkan/vulkan.h>
#define SAME(in_header, in_table) _Static_assert((in_header) == (in_table), #in_header \" is not \" #in_table);
";

fn size_in_struct(field: &Field) -> usize {
    match field.shape {
        Shape::One => field.ty.size(),
        Shape::Fixed(count) => usize::from(count) * field.ty.size(),
        Shape::Pointer | Shape::Array(_) => POINTER_SIZE,
    }
}

/// Each C expression about the struct, with the value that the tables give it.
fn claims(def: &StructDef) -> Vec<(String, usize)> {
    let name = def.name;
    let spellings = def.aliases.iter().map(|(alias, _)| *alias).chain([name]);
    let mut claims: Vec<_> = spellings.map(|name| (format!("sizeof({name})"), def.size.into())).collect();
    for field in def.fields {
        let arm = field.arm(def);
        let member = arm.map_or(String::new(), |arm| format!("{}.", arm.union)) + field.name.as_str();
        claims.push((format!("offsetof({name}, {member})"), field.offset.into()));
        let place = format!("(({name} *)0)->{member}");
        match (field.ty, field.shape) {
            _ if arm.is_some_and(|arm| arm.inline) => {
                claims.push((format!("sizeof({place})"), field.ty.size()));
                continue;
            }
            // The tables give no size to a value that is never stored.
            (Type::Skip, Shape::One | Shape::Fixed(_)) => continue,
            // Bytes stand for `void` and for SPIR-V words, and what is skipped is never followed.
            (Type::Byte | Type::Skip, _) | (_, Shape::One) => {}
            // The trace holds something else in place of what this points to.
            (_, Shape::Array(Len::Own)) => {}
            _ => claims.push((format!("sizeof(*{place})"), field.ty.size())),
        }
        claims.push((format!("sizeof({place})"), size_in_struct(field)));
    }
    claims
}

/// Has the C compiler test each claim. The error is what it printed.
fn hold_against_headers(claims: impl IntoIterator<Item = (String, usize)>) -> Result<(), String> {
    let mut source = PREAMBLE.to_string();
    for (expression, value) in claims {
        writeln!(source, "SAME({expression}, {value})").unwrap();
    }
    let file = tempfile::Builder::new().suffix(".c").tempfile().unwrap();
    std::fs::write(&file, source).unwrap();
    let mut compiler = Command::new("cc");
    compiler.args(["-std=c11", "-fsyntax-only", "-I"]).arg(current_vulkan("include")).arg(file.path());
    let output = compiler.output().expect("cc runs");
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}

#[test]
fn every_size_and_offset_agrees_with_the_c_headers() {
    assert!(structs::ALL.len() > 400, "only {} structs", structs::ALL.len());
    let declared = structs::ALL
        .iter()
        .filter(|def| !NEWER_THAN_THE_HEADERS.contains(&def.name) && def.name != ONLY_ON_WINDOWS);
    if let Err(errors) = hold_against_headers(declared.flat_map(|def| claims(def))) {
        panic!("{errors}");
    }
}

#[test]
fn a_wrong_size_or_offset_is_noticed() {
    let wrong = claims(&structs::VkExtent2D).into_iter().map(|(expression, value)| (expression, value + 4));
    let errors = hold_against_headers(wrong).unwrap_err();
    for message in
        ["sizeof(VkExtent2D) is not 12", "offsetof(VkExtent2D, height) is not 8", "->width) is not 8"]
    {
        assert!(errors.contains(message), "no {message:?} in {errors}");
    }
}

#[test]
fn fields_lie_inside_their_struct_and_apart() {
    for def in structs::ALL {
        // The arms of a union share their place.
        let end = def.fields.iter().filter(|field| field.arm(def).is_none()).fold(0, |end, field| {
            assert!(usize::from(field.offset) >= end, "{}::{}", def.name, field.name.as_str());
            usize::from(field.offset) + size_in_struct(field)
        });
        assert!(end <= def.size.into(), "{}", def.name);
    }
}
