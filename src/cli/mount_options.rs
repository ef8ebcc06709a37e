//! The `-o` options of a mount, as fstab and mount(8) give them.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use clap::CommandFactory;
use relic_document::View;

use super::args::Args;
use super::outcome::{Failure, Outcome};
use crate::mount::{Options, Visitors};

/// Options that speak to mount(8) or systemd, or that cannot change what this mount is: read-only,
/// `nosuid` and `nodev`. mount(8) passes `rw`, `suid` and `dev` unasked.
const WITHOUT_EFFECT: &str = "ro rw defaults auto noauto nofail _netdev user users nouser owner group suid nosuid \
    dev nodev atime noatime relatime norelatime strictatime diratime nodiratime lazytime nolazytime sync async \
    comment subtype nonempty";

/// The options for the kernel, and those that stand for flags, as flags.
pub fn parse(lists: &[OsString]) -> Outcome<(Options, Vec<OsString>)> {
    let (mut options, mut flags) = (Options::default(), Vec::new());
    for option in lists.iter().flat_map(|list| split(list.as_bytes())) {
        let equals = option.iter().position(|&byte| byte == b'=').unwrap_or(option.len());
        let (name, rest) = (String::from_utf8_lossy(&option[..equals]), OsStr::from_bytes(&option[equals..]));
        let value = rest.to_string_lossy();
        let value = value.trim_start_matches('=');
        let flag = name.replace('_', "-");
        let follows_views =
            flags.last().is_some_and(|last: &OsString| last.as_bytes().starts_with(b"--views="));
        match &*name {
            "allow_other" => options.visitors = Visitors::Everybody,
            "allow_root" => options.visitors = Visitors::Root,
            "default_permissions" => options.check_permissions = true,
            "exec" | "noexec" => options.no_exec = name == "noexec",
            "fsname" => options.name = Some(value.into()),
            "auto_unmount" => options.auto_unmount = true,
            "umask" => options.umask = Some(umask(value)?),
            "context" | "fscontext" | "defcontext" | "rootcontext" => {
                options.security_labels.push(format!("{name}={value}"))
            }
            "uid" => options.uid = Some(number(&name, value)?),
            "gid" => options.gid = Some(number(&name, value)?),
            // Commas part options, so views are joined with `+`. But `views=txt,html` is clear enough.
            "views" => flags.push(format!("--views={}", value.replace(['+', ':'], ",")).into()),
            _ if name.parse::<View>().is_ok() && follows_views => {
                flags.push(format!("--views={name}").into())
            }
            _ if is_flag(&flag) => flags.push(OsString::from_iter([OsStr::new("--"), flag.as_ref(), rest])),
            _ if name.is_empty() || name.starts_with("x-") || name.starts_with("X-") => {}
            _ if WITHOUT_EFFECT.split_whitespace().any(|known| known == name) => {}
            _ => {
                return Err(Failure::Usage(format!(
                    "unknown mount option {name:?}; `relicfs mount --help` lists the options"
                )));
            }
        }
    }
    Ok((options, flags))
}

/// Splits a list at each comma that is not in quotes, as those of an SELinux context are.
fn split(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    list.split(move |&byte| {
        is_quoted ^= byte == b'"';
        byte == b',' && !is_quoted
    })
}

fn is_flag(name: &str) -> bool {
    let program = Args::command();
    let mut arguments = program.find_subcommand("mount").into_iter().flat_map(clap::Command::get_arguments);
    arguments.any(|argument| argument.get_long() == Some(name))
}

fn number(name: &str, value: &str) -> Outcome<u32> {
    value.parse().map_err(|_| Failure::Usage(format!("expected a number after {name}=, not {value:?}")))
}

fn umask(value: &str) -> Outcome<u16> {
    let mask = u16::from_str_radix(value, 8).ok().filter(|&mask| mask <= 0o777);
    mask.ok_or_else(|| {
        Failure::Usage(format!("expected an octal number such as 022 after umask=, not {value:?}"))
    })
}
