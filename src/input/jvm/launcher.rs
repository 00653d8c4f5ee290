//! Asks a `java` command where its JDK is.
//!
//! A version manager puts a shim on the `PATH`, which picks a JDK by rules of its own. Only running it tells which.

use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(5);
/// They can make a JVM start an agent, or wait for a debugger.
const OPTION_VARIABLES: [&str; 3] = ["JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"];

pub fn home_of(java: &Path) -> Option<PathBuf> {
    // A pipe would stay open for as long as anything that the shim has started.
    let mut output = tempfile::tempfile().ok()?;
    let mut command = Command::new(java);
    command.args(["-XshowSettings:properties", "-version"]).stdin(Stdio::null());
    command.stdout(output.try_clone().ok()?).stderr(output.try_clone().ok()?);
    OPTION_VARIABLES.iter().for_each(|variable| _ = command.env_remove(variable));
    let (mut child, start) = (command.spawn().ok()?, Instant::now());
    while matches!(child.try_wait(), Ok(None)) && start.elapsed() < PATIENCE {
        sleep(Duration::from_millis(2));
    }
    _ = child.kill().and_then(|()| child.wait());

    let mut bytes = Vec::new();
    output.rewind().and_then(|()| output.take(1 << 20).read_to_end(&mut bytes)).ok()?;
    String::from_utf8_lossy(&bytes).lines().find_map(|line| line.trim().strip_prefix("java.home = ")).map(PathBuf::from)
}
