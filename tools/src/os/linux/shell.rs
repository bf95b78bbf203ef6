//! The terminal, and text for the user's shell.

pub fn understands_escapes() -> bool {
    true
}

/// As it would be typed.
pub fn quoted(text: String) -> String {
    let is_bare = |character: char| character.is_alphanumeric() || "/._-+=:,@".contains(character);
    if text.chars().all(is_bare) { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// The command that sets an environment variable.
pub fn assignment(name: &str, value: String) -> String {
    format!("export {name}={}", quoted(value))
}

/// What has Steam start a game with the layer waiting for its key.
pub fn launch_options() -> String {
    use vkrepro_capture_layer::settings::{ENABLE, TRIGGER};
    format!("{ENABLE}=1 {TRIGGER}=1 %command%")
}
