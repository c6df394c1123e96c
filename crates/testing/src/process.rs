//! Tests that need a process of their own.

/// For a test of what belongs to the whole process, such as its heap or its signal handlers. If
/// other tests may be running, this runs the test again in a process of its own, and returns false.
pub fn is_alone_in_process() -> bool {
    const MARK: &str = "STABSYM_TEST_IS_ALONE";
    if std::env::var_os(MARK).is_some() {
        return true;
    }
    let thread = std::thread::current();
    let test = thread.name().expect("a test's thread has the test's name");
    let output = std::process::Command::new(std::env::current_exe().unwrap())
        .args(["--exact", test])
        .env(MARK, "1")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains(" 1 passed"), "{}: {report}", output.status);
    false
}
