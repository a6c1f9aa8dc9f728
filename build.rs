//! Links the program at a fixed address on Linux. Relocating it took a sixth of its start-up.

fn main() {
    let has = |name, word| {
        let value = std::env::var(format!("CARGO_CFG_TARGET_{name}")).unwrap_or_default();
        value.split(',').any(|it| it == word)
    };
    if has("OS", "linux") && has("ENV", "gnu") && !has("FEATURE", "crt-static") {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
