//! The URLs that functors import from.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use crate::Vm;
use crate::builtins::Outcome;

builtins! {
    "url.program"(vm) {
        let path = vm.program_args.first().cloned().unwrap_or_default();
        Ok(vm.string(path.as_bytes()))
    }
    // Gives `file(Path)`, `system(Name)` or `foreign(Url)`, each with a byte string.
    "url.resolve"(vm, base, url) {
        let (base, url) = (vm.expect_string(base)?, vm.expect_string(url)?);
        match split_scheme(url) {
            _ if url.ends_with(b"{native}") => tagged(vm, "foreign", url),
            None => tagged(vm, "file", &resolve(base, url)),
            Some((b"file", rest)) => {
                let path = rest.strip_prefix(b"//localhost").or(rest.strip_prefix(b"//"));
                tagged(vm, "file", &resolve(base, path.unwrap_or(rest)))
            }
            Some(_) => match url.strip_prefix(b"x-oz://system/") {
                Some(name) => tagged(vm, "system", name.strip_suffix(b".ozf").unwrap_or(name)),
                None => tagged(vm, "foreign", url),
            },
        }
    }
    // One spelling for all the paths of a functor, whether they name its source or not.
    "url.canonical"(vm, path) {
        let path = as_path(vm.expect_string(path)?);
        let mut path = normalise(&std::path::absolute(path).unwrap_or_else(|_| path.into()));
        if path.extension().is_some_and(|extension| extension == "oz") {
            path.set_extension("ozf");
        }
        Ok(vm.string(path.as_os_str().as_bytes()))
    }
}

fn tagged(vm: &mut Vm, label: &str, text: &[u8]) -> Outcome {
    let (label, text) = (vm.atom(label), vm.string(text));
    vm.tuple(label, &[text])
}

fn as_path(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

fn split_scheme(url: &[u8]) -> Option<(&[u8], &[u8])> {
    let end =
        url.iter().position(|byte| !byte.is_ascii_alphanumeric() && !b"+-.".contains(byte))?;
    (url[0].is_ascii_alphabetic() && url[end] == b':').then(|| (&url[..end], &url[end + 1..]))
}

/// The path that a URL without a scheme means in the file or directory `base`.
fn resolve(base: &[u8], url: &[u8]) -> Vec<u8> {
    let directory = &base[..base.iter().rposition(|&byte| byte == b'/').map_or(0, |last| last + 1)];
    let decoded = decode(url);
    let path = match decoded.strip_prefix(b"~/").zip(std::env::var_os("HOME")) {
        Some((rest, home)) => Path::new(&home).join(as_path(rest)),
        None => as_path(directory).join(as_path(&decoded)),
    };
    // The last slash tells a directory from a file, when this is a base in turn.
    let mut path = normalise(&path).as_os_str().as_bytes().to_vec();
    if url.ends_with(b"/") && path.last().is_some_and(|&last| last != b'/') {
        path.push(b'/');
    }
    path
}

/// Replaces escapes such as `%20`.
fn decode(mut url: &[u8]) -> Vec<u8> {
    let mut decoded = Vec::new();
    while let [first, rest @ ..] = url {
        let digit = |index| char::from(*rest.get(index)?).to_digit(16);
        let (byte, skipped) = match (first, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) => ((high * 16 + low) as u8, 2),
            _ => (*first, 0),
        };
        decoded.push(byte);
        url = &rest[skipped..];
    }
    decoded
}

/// Removes `.` and `..` as in a URL, without regard to symbolic links.
fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components().filter(|&component| component != Component::CurDir) {
        if component == Component::ParentDir && normal.file_name().is_some() {
            normal.pop();
        } else {
            normal.push(component);
        }
    }
    normal
}

#[cfg(test)]
mod tests {
    use super::{resolve, split_scheme};

    #[test]
    fn resolves_against_the_directory_of_the_base() {
        for (base, url, path) in [
            ("Main.oz", "A.ozf", "A.ozf"),
            ("a/b/Main.oz", "./../c/A.ozf", "a/c/A.ozf"),
            ("Main.oz", "../../A.ozf", "../../A.ozf"),
            ("a/Main.oz", "/b/A.ozf", "/b/A.ozf"),
            ("a%20/", "b%20c/100%", "a%20/b c/100%"),
            ("", "lib/", "lib/"),
        ] {
            assert_eq!(resolve(base.as_bytes(), url.as_bytes()), path.as_bytes());
        }
    }

    #[test]
    fn a_scheme_comes_before_any_slash() {
        assert_eq!(split_scheme(b"x-oz://a"), Some((&b"x-oz"[..], &b"//a"[..])));
        assert_eq!(split_scheme(b"a/b:c"), None);
        assert_eq!(split_scheme(b""), None);
    }
}
