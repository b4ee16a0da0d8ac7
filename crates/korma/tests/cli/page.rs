//! The page of `korma explain --html`, in a browser.

use crate::browser::Browser;
use crate::sandbox::Sandbox;

/// The call of `next` has two targets, and `add` allocates.
const PROGRAM: &str = "\
fun add n next = fn x => next (x + n)
fun build 0 = (fn x => x) | build n = add n (build (n - 1))
val chain = ref (build (length (CommandLine.arguments ())))
fun scale k x = k * x
val () = print (Int.toString (!chain (scale 2 3) + !chain (scale 4 5)))
";

/// One browser serves all, since it takes longer to start than they take to run.
#[test]
fn in_a_browser() {
    let Some(mut browser) = Browser::start() else { return };
    for check in
        [marks_and_flow, passes, themes_and_sizes, markup_stays_text, a_long_file, a_late_cost]
    {
        check(&mut browser, &Sandbox::with(&[("a.sml", PROGRAM)]));
        browser.assert_quiet();
    }
}

fn open(browser: &mut Browser, sandbox: &Sandbox, files: &str) {
    sandbox.prints(&format!("korma explain --html page.html {files}"), "");
    browser.open(&sandbox.path("page.html"));
}

fn marks_and_flow(browser: &mut Browser, sandbox: &Sandbox) {
    open(browser, sandbox, "a.sml");
    assert_eq!(browser.texts("#listing .row"), PROGRAM.lines().collect::<Vec<_>>());
    assert_eq!(browser.texts(".row:first-child .k").concat().replace(' ', ""), "funfn");
    assert!(browser.texts("#found .entry > code").contains(&"next".into()));

    // Past the views, two buttons, the files, the way round the marks, and the listing itself.
    browser.press("Tab Tab Tab Tab Tab Tab Tab Tab");
    assert_eq!(browser.texts(":focus"), ["add"]);
    browser.press("Enter");
    assert_eq!(browser.texts("#panel:focus .name"), ["add"]);
    browser.press("Escape");
    assert_eq!(browser.texts("#detail"), [""; 0]);

    browser.press("/ n e x t Enter");
    assert_eq!(browser.texts(".badge"), ["call · choice"]);
    assert_eq!(browser.texts("#listing :focus"), ["next"]);
    assert_eq!(browser.texts(".flow a small"), ["a.sml:1", "a.sml:2"]);
    assert_eq!(browser.eval("document.querySelectorAll('.flow path:not(.head)').length"), 2);
    browser.eval("document.querySelector('.flow a + a').focus()");
    browser.press("Enter");
    assert_eq!(browser.texts(".row.current"), [PROGRAM.lines().nth(1).unwrap()]);
    assert!(browser.texts(".flow a code").contains(&"next".into()));
    browser.eval("new Promise(done => { onhashchange = () => done(); history.back() })");
    assert_eq!(browser.texts(".name"), ["next"]);

    browser.press("j");
    assert_eq!(browser.texts(".name"), ["build"]);
    browser.press("p");
    assert_eq!(browser.texts(".name"), ["next"]);
}

fn passes(browser: &mut Browser, sandbox: &Sandbox) {
    open(browser, sandbox, "a.sml");
    browser.press("2 ] ] ] ] ] ] ] ]");
    assert_eq!(browser.texts("#steps [aria-current] code"), ["defunctionalize"]);
    assert!(browser.texts(".row.ins").iter().any(|line| line.starts_with("datatype")));
    assert!(browser.texts(".row del").iter().any(|words| words.contains("fn")));
    browser.press("j");
    assert_eq!(browser.texts(".changed:focus").len(), 1);
    browser.press("[");
    assert_eq!(browser.texts("#steps [aria-current] code"), ["lift"]);
    browser.press("1");
    assert_eq!(browser.texts("#listing .row").len(), 5);
}

fn themes_and_sizes(browser: &mut Browser, sandbox: &Sandbox) {
    let is_dark = "getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0] < 128";
    open(browser, sandbox, "a.sml");
    for (scheme, dark) in [("light", false), ("dark", true)] {
        browser.prefer(scheme);
        assert_eq!(browser.eval(is_dark), dark);
    }
    browser.press("t");
    assert_eq!(browser.eval(is_dark), false);

    browser.resize(360, 640);
    let parts = "[...document.querySelectorAll('html, .code, #panel')]";
    for keys in ["1", "n", "2"] {
        browser.press(keys);
        assert_eq!(
            browser.eval(&format!("{parts}.some(e => e.scrollWidth > e.clientWidth)")),
            false
        );
    }
}

fn markup_stays_text(browser: &mut Browser, sandbox: &Sandbox) {
    let name = "<script>alert(1)<!-- \"q\" 'q' `q` &amp; <img src=x>.sml";
    let markup = r#"(* </script><script>alert(2)</script> <!-- --> /* data */ ]]> 😀 *) fun <!-- x = x
val s = <!-- "</script><img src=x onerror=alert(3)> \" ' &lt; ${x} </style>" val () = print s
"#;
    let source = format!("{markup}{PROGRAM}");
    sandbox.write(&format!("odd/{name}"), &source);
    open(browser, sandbox, "odd/*");
    assert_eq!(browser.texts("#listing .row"), source.lines().collect::<Vec<_>>());
    assert_eq!(browser.texts("#title"), [format!("odd/{name}")]);
    browser.press("j");
    assert_eq!(browser.texts("#listing :focus, .name"), ["<!--", "<!--"]);
    browser.press("/ n e x t Enter");
    assert_eq!(
        browser.texts(".facts li:first-child a"),
        [3, 4].map(|line| format!("{name}:{line}"))
    );
    browser.press("n n n 2 ] ] ] ] ]");
    assert_eq!(browser.eval("document.querySelectorAll('script, style, img').length"), 3);
}

/// It stays quick because it builds only the lines near the window.
fn a_long_file(browser: &mut Browser, sandbox: &Sandbox) {
    let lines = (1..28_000).map(|line| match line % 100 {
        0 => format!("fun f{line} x = x + {line}\n"),
        _ => format!("(* line {line} *)\n"),
    });
    sandbox.write("long.sml", lines.collect::<String>() + "fun last x = f100 x\n");
    open(browser, sandbox, "a.sml long.sml");
    browser.press("]");
    assert_eq!(browser.texts("#listing .row")[0], "(* line 1 *)");
    browser.press("/ l a s t Enter");
    let mark = "document.activeElement.getBoundingClientRect()";
    assert_eq!(browser.eval(&format!("{mark}.top > 0 && {mark}.bottom < innerHeight")), true);
    assert_eq!(browser.texts(".row[data-line='28000'] :focus"), ["last"]);
    assert!(browser.texts("#listing .row").len() < 1000);
}

fn a_late_cost(browser: &mut Browser, sandbox: &Sandbox) {
    sandbox.write("late.sml", "(* nothing *)\n".repeat(3000) + PROGRAM);
    open(browser, sandbox, "late.sml");
    let mark = "document.querySelector('.mark.costly').getBoundingClientRect()";
    assert_eq!(browser.eval(&format!("{mark}.top > 0 && {mark}.bottom < innerHeight")), true);
}
