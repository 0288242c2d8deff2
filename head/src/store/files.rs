//! Files and folders that only their owner can read, and whose names survive a power cut.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::Path;

use wildsets_support::files::sync_name;

/// Options that make a file for its owner alone.
pub fn private() -> OpenOptions {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
}

/// Takes everybody else's rights to a file, if it exists and the file system has such rights.
pub fn make_private(file: &Path) {
    #[cfg(unix)]
    let _ = fs::set_permissions(file, std::os::unix::fs::PermissionsExt::from_mode(0o600));
}

/// Makes a folder and its parents, for their owner alone. One that exists is left as it is.
pub fn make_folder(folder: &Path) -> io::Result<()> {
    let folder = std::path::absolute(folder)?;
    let missing = folder.ancestors().take_while(|folder| !folder.exists()).count();
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(&folder)?;
    folder.ancestors().take(missing).try_for_each(sync_name)
}
