//! `layer` and `trigger`: capturing a program that vkrepro does not start.

use crate::cli::{Layer, Trigger};
use crate::layer_files;
use crate::terminal::quoted;
use anyhow::{Result, ensure};
use vkrepro_capture_layer::{rendezvous, settings};

pub fn run(command: &Layer) -> Result<u8> {
    match command {
        Layer::Install => {
            out!("installed {}", quoted(&layer_files::install()?));
            say!(
                "the layer does nothing unless {0}=1; in Steam, set the launch options to: {0}=1 {1}=1 %command%",
                settings::ENABLE,
                settings::TRIGGER
            );
        }
        Layer::Uninstall => out!(
            "{}",
            if layer_files::uninstall()? { "removed the layer" } else { "the layer was not installed" }
        ),
        Layer::Env(options) => {
            let own = if layer_files::is_installed() {
                vec![(settings::ENABLE, "1".into())]
            } else {
                layer_files::environment()?
            };
            let given = super::capture::variables(options)?
                .into_iter()
                .filter_map(|(name, value)| Some((name, value?)));
            own.into_iter()
                .chain(given)
                .for_each(|(name, value)| out!("export {name}={}", quoted(value.as_ref())));
        }
    }
    Ok(0)
}

pub fn trigger(args: &Trigger) -> Result<u8> {
    let triggered = rendezvous::trigger(args.pid)?;
    ensure!(
        !triggered.is_empty(),
        "no program is waiting for a trigger; start one with `vkrepro capture --trigger -- PROGRAM`"
    );
    triggered.iter().for_each(|process| out!("triggered process {process}"));
    Ok(0)
}
