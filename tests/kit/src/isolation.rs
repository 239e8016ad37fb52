use std::process::Command;

use crate::Process;

const MARK: &str = "ABEAM_TEST_IS_ISOLATED";

/// For a test of a server that binds every address, calls home or fills a disk. It runs the calling test again
/// in namespaces with only loopback, where every process ends with it, and returns true if that
/// passed. In there it returns false, and the test goes on.
pub fn ran_in_isolation() -> bool {
    if std::env::var_os(MARK).is_some() {
        return false;
    }
    let test = std::thread::current().name().unwrap().to_owned();
    let mut again = Process::start(
        Command::new("unshare")
            .args((!crate::is_root()).then_some("--map-root-user"))
            .args([
                "--net",
                "--ipc",
                "--mount",
                "--pid",
                "--kill-child",
                "sh",
                "-c",
                r#"ip link set lo up && exec "$@""#,
                "sh",
            ])
            .arg(std::env::current_exe().unwrap())
            .args([&test, "--exact", "--include-ignored"])
            .env(MARK, "1"),
    );
    let passed = again.wait().success() && again.stdout().contains("1 passed");
    assert!(passed, "in its namespaces:\n{}{}", again.stdout(), again.stderr());
    true
}
