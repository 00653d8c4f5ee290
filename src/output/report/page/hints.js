// Explains the names that a reader will not find in the source.

const COMPILE_WITH_NAMES = "Compile with javac -g to see the source's names.";

function hintsFor(method, view) {
  const has = (pattern) => view !== "source" && [...method.names, ...method.statements.flatMap((it) => it.t)].some((it) => pattern.test(it));
  return [
    method.lacksNames && `The input has no names for these locals: l2 is the one in slot 2, and l2₂ the second there. ${COMPILE_WITH_NAMES}`,
    has(/\bthis\$\d/) && "this$0 is the compiler's field for the enclosing object.",
    has(/\bval\$/) && "val$x is the compiler's field for the captured variable x.",
  ].filter(Boolean);
}

function overviewHints() {
  const count = data.methods.filter((it) => it.lacksNames).length;
  return count ? [element("p", { className: "hint" }, `The input has no names for the locals of ${counted(count)} of its ${counted(data.methods.length)} methods. ${COMPILE_WITH_NAMES}`)] : [];
}
