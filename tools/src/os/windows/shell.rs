//! The console, and text for the user's shell.

/// A console does once it has been told to, from Windows 10 on.
pub fn understands_escapes() -> bool {
    anstyle_query::windows::enable_ansi_colors() == Some(true)
}

/// As it would be typed, in either shell.
pub fn quoted(text: String) -> String {
    let is_bare = |character: char| character.is_alphanumeric() || r"/\._-+:".contains(character);
    if text.chars().all(is_bare) { text } else { format!("\"{text}\"") }
}

/// The PowerShell command that sets an environment variable.
pub fn assignment(name: &str, value: String) -> String {
    format!("$env:{name} = '{}'", value.replace('\'', "''"))
}

/// What has Steam start a game with the layer waiting for its key. Launch options set no variables here.
pub fn launch_options() -> String {
    let own = std::env::current_exe().unwrap_or("vkrepro.exe".into());
    format!("\"{}\" capture --trigger -- %command%", own.display())
}
