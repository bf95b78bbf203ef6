//! `layer` and `trigger`: capturing a program that vkrepro does not start.

use crate::cli::{Layer, Trigger};
use crate::terminal::{plain, quoted};
use crate::{layer_files, os};
use anyhow::{Result, ensure};
use vkrepro_capture_layer::{rendezvous, settings};

const STEAM_FLATPAK: &str = "com.valvesoftware.Steam";

pub fn run(command: &Layer) -> Result<u8> {
    match command {
        Layer::Install(place) => {
            layer_files::install(place.flatpak.as_deref())?
                .iter()
                .for_each(|file| out!("installed {}", quoted(file)));
            say!(
                "the layer does nothing unless {}=1; in Steam, set the launch options to: {}",
                settings::ENABLE,
                os::launch_options()
            );
            if place.flatpak.is_none() && os::install_folder(Some(STEAM_FLATPAK)).is_ok() {
                say!("Steam's Flatpak needs its own copy: vkrepro layer install --flatpak {STEAM_FLATPAK}");
            }
        }
        Layer::Uninstall(place) => match layer_files::uninstall(place.flatpak.as_deref())? {
            true => out!("removed the layer"),
            false => out!("the layer was not installed"),
        },
        Layer::Env(options) => {
            let own = if layer_files::is_installed() {
                vec![(settings::ENABLE, "1".into())]
            } else {
                layer_files::Unpacked::new()?.variables()
            };
            let given = super::capture::variables(options)?
                .into_iter()
                .filter_map(|(name, value)| Some((name, value?)));
            own.into_iter()
                .chain(given)
                .for_each(|(name, value)| out!("{}", os::assignment(name, plain(&value.to_string_lossy()))));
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
