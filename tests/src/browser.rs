//! Pages, worked in a real browser.

use crate::{Driver, Scratch, repository, wait_until};

impl Scratch {
    /// Opens a page with one of `tests/scripts` appended, which logs its outcome.
    pub fn works_in_a_browser(&self, page: &str, script: &str) {
        let read =
            |name: &str| std::fs::read_to_string(repository().join("tests/scripts").join(name)).unwrap();
        let script = format!("<script>{{ {} {} }}</script>", read("working.js"), read(script));
        self.write("worked.html", [self.read(page), script.into_bytes()].concat());
        // Chromium stays for as long as its debugging pipe is open.
        self.offline("rm -f log keep-open; mkfifo keep-open");
        let chromium = "chromium --headless --no-sandbox --disable-gpu --disable-background-networking --enable-logging=stderr";
        let line =
            format!("{chromium} --remote-debugging-pipe worked.html 2> log 3<> keep-open 4> /dev/null");
        let _browser = self.start(&Driver::none(), &line);
        let log = || std::fs::read_to_string(self.path("log")).unwrap_or_default();
        wait_until("the page's outcome", || log().contains("outcome: "));
        assert!(log().contains("outcome: all steps passed") && !log().contains("Uncaught"), "{}", log());
    }
}
