//! Programs in which a careless analysis reports a pair that a JVM shows to be false. Beside each
//! stands its harmless twin, so that no test passes by proving nothing.

use super::{Files, check, check_files, check_with, load};
use crate::analysis::calls::Calls;
use crate::analysis::mod_ref::frames;
use crate::input::Layout;
use crate::java::World;
use crate::options::{Assumptions, May, Options};
use crate::program::FieldId;

const MAIN: &str = "class Main; field f; field static top; field static volatile flag";
const REPLACE: &str = "n = new Main; Main.top = n; return";

/// Whether `Main.top` is still what it was after the statements of a static method of `Main`.
#[track_caller]
fn keeps_static(keeps: bool, statements: &str, rest: &str) {
    let expected = if keeps { "must" } else { "not" };
    check(&format!("{MAIN}; method static m(x); a = Main.top; {statements}; {expected} a Main.top; return; {rest}"));
}

fn interface_with_initializer(name: &str) -> String {
    format!(
        "class interface {name}; field static final mark; method unused(); return; method static <clinit>(); {REPLACE}"
    )
}

#[test]
fn a_class_that_has_begun_may_still_wait_for_its_interfaces() {
    let late = interface_with_initializer("Late");
    let test =
        "method static test(); a = Main.top; n = new Child; must a Main.top; m = Late.mark; not a Main.top; return";
    check(&format!("{MAIN}; {late}; class Child implements Late; {test}"));
    let child = format!("{late}; class Child implements Late");
    keeps_static(false, "n = new Child", &child);
    keeps_static(false, "n = new Child; a = Main.top; m = Late.mark", &child);
    keeps_static(true, "m = Late.mark; a = Main.top; m = Late.mark", &child);
}

#[test]
fn a_lambda_initialises_the_interfaces_with_default_methods() {
    let rest = |face: &str| format!("method static body(); return; {}; {face}", interface_with_initializer("Late"));
    keeps_static(false, "l = lambda Face.act Main.body", &rest("class interface Face implements Late"));
    keeps_static(true, "l = lambda Face.act Main.body", &rest("class interface Face"));
}

#[test]
fn an_absent_interface_has_an_unknown_initialiser_unless_it_is_the_jdks() {
    keeps_static(false, "n = new Own", "class Own implements javax.servlet.Filter");
    keeps_static(true, "n = new Own", "class Own implements java.lang.Iterable");
}

#[test]
fn an_inherited_static_method_does_not_initialise_the_class_that_is_named() {
    keeps_static(false, "<Absent: void run()>(); a = Main.top; n = new Absent", "");
    keeps_static(true, "n = new Absent; a = Main.top; n = new Absent", "");
}

/// Another thread may be in a class's initialiser, waiting for this signal. The next use of that
/// class then waits for it in turn, and sees what it wrote.
#[test]
fn a_signal_to_other_threads_ends_what_they_may_write() {
    let locked = "method static synchronized locked(); r = Main.top; return r";
    keeps_static(false, "Main.flag = x", "");
    keeps_static(false, "lock; a = Main.top; unlock", "");
    keeps_static(false, "a = Main.locked()", locked);
    keeps_static(true, "a = Main.locked()", &locked.replace("synchronized ", ""));
}

#[test]
fn a_super_call_runs_the_nearest_method_whichever_class_it_names() {
    let copy = "this.Object::<java.lang.Object: java.lang.Object clone()>()";
    let calling = |call: &str, header: &str, expected: &str, rest: &str| {
        check(&format!(
            "{MAIN}; class {header}; method test(); a = Main.top; {call}; {expected} a Main.top; return; {rest}"
        ))
    };
    calling(copy, "Leaf extends Panel", "must", "class Panel");
    calling(copy, "Leaf extends Panel", "not", "class Panel extends Absent");
    calling(copy, "Leaf extends Panel", "not", &format!("class Panel; method clone(); {REPLACE}"));

    let face = |modifiers: &str| format!("class {modifiers} Face; method reset(); return");
    let (own, library) = (face("interface"), face("library interface"));
    let reset = "this.Face::reset()";
    calling(reset, "Leaf extends Panel", "must", &format!("{own}; class Panel implements Face"));
    calling(reset, "Leaf extends Panel", "not", &format!("{own}; class Panel extends Absent implements Face"));
    calling(reset, "Leaf extends Absent implements Face", "must", &own);
    calling(reset, "Leaf implements Face", "must", &library);
    calling(reset, "Leaf implements Face, Absent", "not", &library);
}

#[test]
fn an_exceptions_constructor_calls_any_override_of_fill_in_stack_trace() {
    let class = |modifiers: &str| {
        format!(
            "class {modifiers} Own extends java.lang.Error; method <init>(); this.<java.lang.Error: void <init>()>(); return"
        )
    };
    let overriding = format!("method fillInStackTrace(); {REPLACE}");
    let make = "n = new Own; n.Own::<init>()";
    keeps_static(true, make, &class(""));
    keeps_static(true, make, &class("library final"));
    keeps_static(true, make, &format!("{}; class Other extends java.lang.Error; {overriding}", class("")));
    keeps_static(false, make, &format!("{}; {overriding}", class("library final")));
    keeps_static(false, make, &format!("{}; class Sub extends Own; {overriding}", class("")));
    keeps_static(false, make, &class("library"));
}

#[test]
fn no_library_method_is_harmless_beside_the_applications_security_manager() {
    let call = "<java.lang.System: long nanoTime()>()";
    keeps_static(true, call, "class Guard extends java.lang.SecurityManager; method callers(); return");
    keeps_static(false, call, "class Guard extends java.lang.SecurityManager; method checkPermission(p); return");
}

#[test]
fn a_library_method_that_only_throws_is_a_stub() {
    let throwing = "method static post(); e = new java.lang.Error; throw e";
    keeps_static(false, "Views.post()", &format!("class library Views; {throwing}; method static works(); return"));
    keeps_static(true, "Views.post()", "class library Views; method static post(); return");
    keeps_static(true, "Views.post()", &format!("class Views; {throwing}"));
}

#[test]
fn a_class_among_stubs_has_lost_its_initialiser() {
    let constants = "class library Names; field static final first";
    keeps_static(false, "n = Names.first", &format!("{constants}; class library Views; method post(p); throw p"));
    keeps_static(true, "n = Names.first", &format!("{constants}; class library Views; method post(p); return"));
}

#[test]
fn a_method_that_soot_invented_is_unknown_code() {
    let throwing = |text: &str| format!("method static click(); e = new java.lang.Error; t = \"{text}\"; throw e");
    keeps_static(false, "Main.click()", &throwing("Unresolved compilation error: Method does not exist!"));
    keeps_static(false, "Main.click()", &throwing("<<HASH:7>>"));
    keeps_static(true, "Main.click()", &throwing("Not yet"));
}

const SERVICE: &str =
    "class interface Service; method abstract serve(); class Quiet implements Service; method serve(); return";

#[test]
fn a_method_without_a_body_may_have_made_a_lambda_or_a_proxy() {
    keeps_static(true, "x.serve()", SERVICE);
    keeps_static(false, "x.serve()", &format!("{SERVICE}; method make()"));
    keeps_static(false, "x.serve()", &format!("{SERVICE}; method native make()"));
}

#[test]
fn a_proxy_may_be_made_without_a_call_that_names_its_maker() {
    for making in [
        "l = lambda Maker.make java.lang.reflect.Proxy.newProxyInstance",
        "p.<java.lang.reflect.Method: java.lang.Object invoke()>()",
        "p.<java.lang.invoke.MethodHandle: java.lang.Object invokeWithArguments()>()",
        "var h java.lang.reflect.InvocationHandler; h = ?; unknown(h)",
    ] {
        keeps_static(false, "x.serve()", &format!("{SERVICE}; method make(p); {making}; return"));
    }
}

/// Whether points-to sets keep `Main.top` across a call that writes it once `Main.install` has run.
#[track_caller]
fn keeps_from_main(keeps: bool, statements: &str, rest: &str) {
    let expected = if keeps { "must" } else { "not" };
    let text = format!(
        "class Action; method act(); return; class Replace extends Action; method act(); {REPLACE}
        {MAIN}; field static action; method static install(); n = new Replace; Main.action = n; return
        method static main(args); n = new Action; Main.action = n; {statements}
        c = Main.action; a = Main.top; c.act(); {expected} a Main.top; return; {rest}"
    );
    check_with(&text, Layout::Doop, &Options { may: May::Andersen, main: Some("Main".into()), ..Options::default() });
}

#[test]
fn the_library_initialises_a_class_that_it_is_given() {
    let plugin = "class Plugin; method static <clinit>(); Main.install(); return";
    keeps_from_main(true, "unknown()", plugin);
    for class in ["Plugin", "Plugin[]"] {
        keeps_from_main(false, &format!("var k java.lang.Class; k = \"<class {class}>\"; unknown(k)"), plugin);
    }
    keeps_from_main(false, "k = args.<java.lang.ClassLoader: java.lang.Class loadClass()>()", plugin);
    keeps_from_main(false, "args.<java.lang.Class: java.lang.annotation.Annotation[] getAnnotations()>()", plugin);
}

#[test]
fn a_proxy_initialises_its_interfaces_and_runs_their_default_methods() {
    for method in ["static <clinit>", "setUp"] {
        let setup = format!("class interface Setup; method {method}(); Main.install(); return");
        keeps_from_main(true, "unknown()", &setup);
        keeps_from_main(false, "<java.lang.reflect.Proxy: java.lang.Object newProxyInstance()>()", &setup);
    }
}

#[test]
fn a_method_reference_may_name_a_class_that_only_inherits_the_method() {
    let rest = "class Heir extends Main; class interface Task; method abstract run()";
    keeps_from_main(true, "l = lambda Task.run Heir.install", rest);
    keeps_from_main(false, "l = lambda Task.run Heir.install; l.run()", rest);
}

#[test]
fn a_final_field_changes_in_view_of_a_thread_that_its_constructor_waits_for() {
    let constructing = |expected: &str, header: &str, constructor: &str| {
        check(&format!(
            "{MAIN}; class {header}; field final fixed; method publish(); Main.top = this; return
            method static m(x); a = x.fixed; unknown(); {expected} a x.fixed; return; method <init>(p); {constructor}"
        ))
    };
    let storing = |before: &str| format!("{before}; this.fixed = p; return");
    for before in ["unknown()", "Main.top = this", "unknown(); Main.top = this"] {
        constructing("must", "Box", &storing(before));
    }
    constructing("must", "Box", "this.fixed = p; unknown(this); return");
    for before in
        ["unknown(this)", "Main.top = this; lock", "this.publish(); w = Main.flag", "p.f = this; n = new Absent"]
    {
        constructing("not", "Box", &storing(before));
    }
    constructing(
        "not",
        "Box",
        "from:; unknown(this); to:; return; handler:; e = catch; this.fixed = p; return; try from to handler",
    );
    constructing("not", "Box extends Absent", &storing("this.<Absent: void <init>()>()"));
    constructing("not", "Box", "");
}

#[test]
fn a_field_of_an_absent_class_may_be_one_that_it_inherits() {
    let text = "class library Base; field slot; field other; class Main; method static m(x, y)
        var x Base; a = x.slot; b = x.other; y.<Middle: java.lang.Object slot> = y; not a x.slot; return";
    check(text);
    let program = load(text, Layout::Doop);
    let hierarchy = World::new(&program, &[]);
    let frames = frames(&Calls::resolve(&hierarchy, None, &Options::default()));
    let written = frames[0usize].listed.iter().map(|field| program.field_name(FieldId::from_raw(field)));
    assert_eq!(written.collect::<Vec<_>>(), ["<Base: java.lang.Object slot>", "<Middle: java.lang.Object slot>"]);
}

#[test]
fn a_method_of_a_string_may_ask_the_applications_locale_provider() {
    keeps_static(false, "x.<java.lang.String: java.lang.String toLowerCase()>()", "");
    keeps_static(true, "x.<java.lang.String: java.lang.String trim()>()", "");
    keeps_static(true, "<java.lang.Character: char toLowerCase(char)>(x)", "");
}

#[test]
fn a_callees_index_variable_is_not_the_callers() {
    check(
        "class A; method static any(a); var i int; i = ?; x = a[i]; return x
        method static test(a); var j int; j = ?; x = A.any(a); y = a[j]; not x y; z = a[j]; must y z; return",
    );
}

#[test]
fn a_getter_ends_at_a_store_to_another_object_than_its_own() {
    let program = "class A; field inner; field value
        method get(); x = this.inner; same x this done; skip; done:; y = x.value; return y
        method static main(args); a = new A; b = new A; a.inner = b; x = a.get(); y = a.get(); must x y
        b.value = a; z = a.get(); not x z; return";
    check_with(program, Layout::Doop, &Options { may: May::Andersen, ..Options::default() });
}

#[test]
fn a_lazy_getter_may_empty_its_field_under_another_name() {
    let emptying = |field: &str, other: &str, expected: &str| {
        let text = format!(
            "class library Base; field slot; class Main; field own; field other
            method static lazy(a); var n Main; n = a.{field}; differ n null done
            n = new Main; a.{field} = n; a.{other} = null; done:; return n
            method static test(a); x = Main.lazy(a); y = Main.lazy(a); {expected} x y; return"
        );
        // With other threads, a field of an absent class may be volatile, which ends the pair anyway.
        let assume = Assumptions { no_reflection: false, one_thread: true, no_clients: false };
        check_with(&text, Layout::Doop, &Options { assume, ..Options::default() })
    };
    emptying("own", "other", "must");
    emptying("<Middle: java.lang.Object slot>", "slot", "not");
}

#[test]
fn a_getter_of_another_package_is_not_the_package_private_one_of_its_name() {
    let getter = |field: &str| format!("get(); r = this.{field}; same r this done; skip; done:; return r");
    let [first, second] = ["p.A", "q.B"].map(|class| format!("a.<{class}: java.lang.Object get()>()"));
    check(&format!(
        "class p.A; field f; field g; method package {}; class q.B extends p.A; method {}
        method static test(a); x = {first}; y = {second}; not x y; z = {second}; must y z; return",
        getter("f"),
        getter("g")
    ));
}

#[test]
fn a_method_that_returns_one_of_two_fields_is_no_lazy_getter_in_the_model_layout() {
    for (other, expected) in [("g", "not"), ("f", "must")] {
        let text = format!(
            "class A; method static get(a); r = a.f; if done; r = a.{other}; done:; return r
            method static test(a); x = A.get(a); {expected} x a.f; return a"
        );
        check_with(&text, Layout::Model, &Options::default());
    }
}

#[test]
fn a_return_that_may_also_go_on_is_a_branch_in_the_model_layout() {
    let text = "class A; method static either(a); r = a.f; return r; r = a.g; return r
        method static get(a); r = A.either(a); return r
        method static test(a); x = A.get(a); y = A.get(a); not x y; return a";
    let (mut files, checks) = Files::of(text, Layout::Model);
    files.add("Next", &[&"A.either@1", &"A.either@2"]);
    check_files(&files, &checks, &Options::default());
}
