use crate::streams::tools::{Folder, random_log};
use crate::support::Run;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("log", &random_log(2500, 300, 2)).write("list", "n1; n2;");
    folder
}

#[test]
fn insisting_on_a_gpu_is_an_error_where_none_can_serve() {
    let folder = folder();
    for (job, cause) in [
        ("scores log --weight-is count", if cfg!(feature = "gpu") { "weights" } else { "feature" }),
        ("scores log --samples 5", "a sample"),
        ("scores log --targets list", "--targets"),
        ("extremes log --largest-component", "--distribution"),
    ] {
        folder.run(&format!("{job} --device gpu")).assert_refused(&["--device gpu", cause]);
        assert_eq!(folder.run(&format!("{job} --device auto")).json(), folder.run(job).json());
    }
    let mut without_adapter = folder.command("scores log --device gpu");
    without_adapter.env("WGPU_BACKEND", "gl");
    let run = Run::of(without_adapter, "");
    let cause = if cfg!(feature = "gpu") { "no graphics adapter" } else { "feature `gpu`" };
    assert!(run.status > Some(0) && run.stdout.is_empty() && run.stderr.contains(cause), "{run:?}");
}

#[test]
#[cfg(feature = "gpu")]
#[ignore = "needs a graphics adapter"]
fn the_gpu_changes_no_byte() {
    let folder = folder();
    for job in [
        "scores log",
        "scores log --directed --direction in --normalize --cutoff 3",
        "scores log --measure closeness",
        "scores log --measure reach --directed --nodes list",
        "scores log --measure eccentricity --largest-component",
        "scores log --every 500s --window 900s",
        "extremes log --distribution --largest-component",
    ] {
        let (cpu, gpu) = (folder.run(job), folder.run(&format!("{job} --device gpu")));
        assert!(!gpu.json().is_empty() && gpu.stdout == cpu.stdout, "{job}");
    }
}
