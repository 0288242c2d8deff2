//! Files that survive a power cut.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Makes the name of a new or renamed file durable, wherever its folder can be synced.
pub fn sync_name(file: &Path) -> io::Result<()> {
    let cannot = [ErrorKind::PermissionDenied, ErrorKind::InvalidInput, ErrorKind::Unsupported];
    let folder = file.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if cannot.contains(&error.kind()) => Ok(()),
        synced => synced,
    }
}
