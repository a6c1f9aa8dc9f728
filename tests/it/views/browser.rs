//! Drives a headless Chromium through its debugging pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Collects script errors, blocked requests and calls of `alert`, from before the page's own script.
const WATCH: &str = "const faults = []; alert = () => faults.push('alert');
    addEventListener('error', (event) => faults.push(event.message));
    addEventListener('securitypolicyviolation', (event) => faults.push(event.blockedURI));";

pub struct Browser {
    child: Child,
    replies: BufReader<ChildStdout>,
    session: Value,
    profile: TempDir,
}

impl Browser {
    /// Chromium must be on PATH or named by CHROMIUM.
    pub fn new(width: u32, scheme: &str) -> Self {
        let profile = tempfile::tempdir().unwrap();
        let mut child = Command::new("sh")
            .args(["-c", "exec timeout 300 \"${CHROMIUM:-chromium}\" \"$@\" 3<&0 4>&1 1>&2", "sh"])
            .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"])
            .args([
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
            ])
            .args(rustix::process::geteuid().is_root().then_some("--no-sandbox"))
            .args([
                "--remote-debugging-pipe",
                &format!("--user-data-dir={}", profile.path().display()),
            ])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap());
        let mut browser = Self { child, replies, session: Value::Null, profile };
        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let tab = json!({ "targetId": tab["targetId"], "flatten": true });
        browser.session = browser.call("Target.attachToTarget", tab)["sessionId"].take();
        let screen =
            json!({ "width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false });
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        let media = json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] });
        browser.call("Emulation.setEmulatedMedia", media);
        browser.call("Page.enable", json!({}));
        browser.call("Page.addScriptToEvaluateOnNewDocument", json!({ "source": WATCH }));
        browser
    }

    pub fn visit(&mut self, url: &str) {
        self.call("Page.navigate", json!({ "url": url }));
        self.wait_until("location.protocol !== 'about:' && document.readyState === 'complete'");
    }

    pub fn show(&mut self, page: &str) {
        let path = self.profile.path().join("page.html");
        std::fs::write(&path, page).unwrap();
        self.visit(&format!("file://{}", path.display()));
    }

    /// The value of an expression, or of the promise that it gives.
    #[track_caller]
    pub fn eval(&mut self, expression: &str) -> Value {
        let request =
            json!({ "expression": expression, "awaitPromise": true, "returnByValue": true });
        let mut reply = self.call("Runtime.evaluate", request);
        assert_eq!(reply["exceptionDetails"], Value::Null, "{expression}");
        reply["result"]["value"].take()
    }

    #[track_caller]
    pub fn wait_until(&mut self, condition: &str) {
        super::eventually(
            || format!("{condition}: {}", self.eval(condition)),
            |seen| seen.ends_with("true"),
        );
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        let mut request = json!({ "id": 1, "method": method, "params": params });
        if !self.session.is_null() {
            request["sessionId"] = self.session.clone();
        }
        self.child.stdin.as_mut().unwrap().write_all(format!("{request}\0").as_bytes()).unwrap();
        let messages = (&mut self.replies)
            .split(0)
            .map(|bytes| serde_json::from_slice(&bytes.unwrap()).unwrap());
        let mut reply = messages
            .into_iter()
            .find(|message: &Value| message["id"] == 1)
            .expect("Chromium answers");
        assert_eq!(reply["error"], Value::Null, "{method}");
        reply["result"].take()
    }
}

/// Chromium ends when its pipe does.
impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self.child.wait();
    }
}
